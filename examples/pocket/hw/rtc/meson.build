system_ss.add(when: 'CONFIG_POCKET_RTC', if_true: files('rtc.c'))
