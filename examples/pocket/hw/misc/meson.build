system_ss.add(when: 'CONFIG_POCKET_POWER', if_true: files('power.c'))
system_ss.add(when: 'CONFIG_POCKET_RNG', if_true: files('rng.c'))
