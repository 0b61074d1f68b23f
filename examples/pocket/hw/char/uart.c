/* One register, joined to the emulator's standard input and output. */
#include <stdio.h>
#include "pocket/hw.h"

static uint32_t uart_read(uint32_t offset)
{
    return (uint32_t)getchar();
}

static void uart_write(uint32_t offset, uint32_t value)
{
    putchar((uint8_t)value);
    fflush(stdout);
}

const Device uart_device = { uart_read, uart_write };
