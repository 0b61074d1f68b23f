system_ss.add(files('main.c'))
