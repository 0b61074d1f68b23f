/* A write turns the machine off. The value becomes the emulator's exit status. */
#include <stdlib.h>
#include "pocket/hw.h"

static void power_write(uint32_t offset, uint32_t value)
{
    exit((uint8_t)value);
}

const Device power_device = { .write = power_write };
