/* Each read gives the next pseudo-random number; a write seeds them. */
#include <stdlib.h>
#include "pocket/hw.h"

static uint32_t rng_read(uint32_t offset)
{
    return (uint32_t)rand();
}

static void rng_write(uint32_t offset, uint32_t value)
{
    srand(value);
}

const Device rng_device = { rng_read, rng_write };
