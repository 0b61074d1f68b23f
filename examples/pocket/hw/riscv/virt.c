#include "pocket/hw.h"

void virt_init(void)
{
    bus_attach(POWER_BASE, &power_device);
    bus_attach(UART_BASE, &uart_device);
#ifdef CONFIG_POCKET_RTC
    bus_attach(RTC_BASE, &rtc_device);
#endif
#ifdef CONFIG_POCKET_RNG
    bus_attach(RNG_BASE, &rng_device);
#endif
}
