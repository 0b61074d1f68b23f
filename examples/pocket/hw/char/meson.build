system_ss.add(when: 'CONFIG_POCKET_UART', if_true: files('uart.c'))
