system_ss.add(when: 'CONFIG_POCKET_VIRT', if_true: files('virt.c'))
system_ss.add(when: 'CONFIG_POCKET_TINY', if_true: files('tiny.c'))
