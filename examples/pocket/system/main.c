/* Runs a bare-metal program on an emulated board. */
#include <stdio.h>
#include <string.h>
#include "pocket/cpu.h"
#include "pocket/hw.h"
#ifdef HAVE_IO_H
#include <fcntl.h>
#include <io.h>
#endif

static const struct Board {
    const char *name;
    void (*init)(void);
} boards[] = {
#ifdef CONFIG_POCKET_VIRT
    { "virt", virt_init },
#endif
#ifdef CONFIG_POCKET_TINY
    { "tiny", tiny_init },
#endif
    { NULL, NULL },
};

void environment_call(Cpu *cpu)
{
    fatal("ecall at 0x%08x, but the board has no firmware", cpu->pc - 4);
}

int main(int argc, char **argv)
{
    if (argc == 2 && !strcmp(argv[1], "--version")) {
        puts("pocket " POCKET_VERSION);
        return 0;
    }
    if (argc != 4 || strcmp(argv[1], "-M")) {
        fatal("usage: %s -M BOARD PROGRAM", argv[0]);
    }
#if defined(HAVE_IO_H) && defined(_O_BINARY)
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    for (const struct Board *board = boards; board->name; board++) {
        if (!strcmp(board->name, argv[2])) {
            board->init();
            cpu_run(load_elf(argv[3]));
        }
    }
    fatal("this emulator was built without a board named %s", argv[2]);
}
