user_ss.add(files('main.c'))
