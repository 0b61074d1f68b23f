/* The host's time: seconds at offset 0, nanoseconds at offset 4. */
#include <time.h>
#include "pocket/hw.h"

static uint32_t rtc_read(uint32_t offset)
{
    struct timespec now;

    timespec_get(&now, TIME_UTC);
    return offset == 0 ? (uint32_t)now.tv_sec : (uint32_t)now.tv_nsec;
}

const Device rtc_device = { .read = rtc_read };
