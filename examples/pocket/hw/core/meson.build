system_ss.add(files('bus.c'))
