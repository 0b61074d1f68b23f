#pragma once
#include CONFIG_DEVICES
#include "pocket/util.h"

/* A device answers in one page of the address space. Either function may be missing. */
typedef struct {
    uint32_t (*read)(uint32_t offset);
    void (*write)(uint32_t offset, uint32_t value);
} Device;

extern const Device uart_device, power_device, rtc_device, rng_device;

enum { POWER_BASE = 0x00100000, RTC_BASE = 0x00101000, RNG_BASE = 0x00102000, UART_BASE = 0x10000000 };

void bus_attach(uint32_t base, const Device *device);
void virt_init(void);
void tiny_init(void);
