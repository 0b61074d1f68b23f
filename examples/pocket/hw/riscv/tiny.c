#include "pocket/hw.h"

void tiny_init(void)
{
    bus_attach(POWER_BASE, &power_device);
}
