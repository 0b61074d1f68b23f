# The x86 microvm board with virtio devices, for guests that must boot fast.
CONFIG_MICROVM=y
CONFIG_BUNDLE_VIRTIO=y
