#include "pocket/cpu.h"
#include "pocket/hw.h"

enum { PAGE = 0x1000, MAX_DEVICES = 8 };

static struct {
    uint32_t base;
    const Device *device;
} slots[MAX_DEVICES];
static unsigned used;

void bus_attach(uint32_t base, const Device *device)
{
    if (used == MAX_DEVICES) {
        fatal("the bus is full");
    }
    slots[used].base = base;
    slots[used++].device = device;
}

static const Device *device_at(uint32_t address)
{
    for (unsigned i = 0; i < used; i++) {
        if (address - slots[i].base < PAGE) {
            return slots[i].device;
        }
    }
    fatal("no device at 0x%08x", address);
}

uint32_t io_read(uint32_t address)
{
    const Device *device = device_at(address);

    return device->read ? device->read(address % PAGE) : 0;
}

void io_write(uint32_t address, uint32_t value)
{
    const Device *device = device_at(address);

    if (device->write) {
        device->write(address % PAGE, value);
    }
}
