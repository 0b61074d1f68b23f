# The Arm virt board and nothing optional, for firmware and bare-metal tests.
CONFIG_ARM_VIRT=y
