/* Runs one Linux program, passing its system calls on to the host. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include "pocket/cpu.h"

enum { GUEST_READ = 63, GUEST_WRITE = 64, GUEST_EXIT = 93, GUEST_EXIT_GROUP = 94 };

uint32_t io_read(uint32_t address)
{
    fatal("segmentation fault: read of 0x%08x", address);
}

void io_write(uint32_t address, uint32_t value)
{
    fatal("segmentation fault: write to 0x%08x", address);
}

static long system_call(uint32_t number, int first, uint32_t address, uint32_t size)
{
    uint8_t *buffer = ram_at(address, size);
    long result;

    switch (number) {
    case GUEST_EXIT:
    case GUEST_EXIT_GROUP:
        exit(first);
    case GUEST_READ:
    case GUEST_WRITE:
        if (!buffer) {
            return -EFAULT;
        }
        result = number == GUEST_READ ? read(first, buffer, size) : write(first, buffer, size);
        return result < 0 ? -errno : result;
    default:
        return -ENOSYS;
    }
}

void environment_call(Cpu *cpu)
{
    uint32_t *x = cpu->x;

    x[REG_A0] = (uint32_t)system_call(x[REG_A7], (int)x[REG_A0], x[REG_A1], x[REG_A2]);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fatal("usage: %s PROGRAM", argv[0]);
    }
    cpu_run(load_elf(argv[1]));
}
