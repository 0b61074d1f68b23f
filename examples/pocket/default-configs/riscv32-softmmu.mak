# Boards of pocket-system-riscv32. Each one selects its devices in hw/riscv/Kconfig.
CONFIG_POCKET_VIRT=y
CONFIG_POCKET_TINY=y

# Uncomment to leave out an optional device.
# CONFIG_POCKET_RTC=n
