# The RISC-V virt board with virtio devices on PCI, for a Linux guest.
CONFIG_RISCV_VIRT=y
CONFIG_BUNDLE_VIRTIO=y
CONFIG_BUNDLE_PCIE=y
