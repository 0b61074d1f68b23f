#pragma once
#include "pocket/util.h"

enum { REG_SP = 2, REG_A0 = 10, REG_A1, REG_A2, REG_A7 = 17 };

typedef struct {
    uint32_t pc, x[32];
} Cpu;

/* Loads an ELF program into RAM, and returns its entry point. */
uint32_t load_elf(const char *path);
_Noreturn void cpu_run(uint32_t entry);

/* What lies outside the CPU: system/ and linux-user/ each define these. */
uint32_t io_read(uint32_t address);
void io_write(uint32_t address, uint32_t value);
void environment_call(Cpu *cpu);
