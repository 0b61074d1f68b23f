#include "pocket/util.h"

static uint8_t ram[RAM_SIZE];

uint8_t *ram_at(uint32_t address, uint32_t size)
{
    uint32_t offset = address - RAM_BASE;

    return offset <= RAM_SIZE && size <= RAM_SIZE - offset ? ram + offset : NULL;
}

uint32_t load_le(const uint8_t *bytes, unsigned size)
{
    uint32_t value = 0;

    while (size--) {
        value = value << 8 | bytes[size];
    }
    return value;
}

void store_le(uint8_t *bytes, unsigned size, uint32_t value)
{
    for (unsigned i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
}
