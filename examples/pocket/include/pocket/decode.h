#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef enum { FORMAT_R, FORMAT_I, FORMAT_LOAD, FORMAT_S, FORMAT_B, FORMAT_U, FORMAT_J, FORMAT_NONE } Format;

typedef enum {
#define INSN(name, format, mask, match) OP_##name,
#include "target/riscv/insn-table.h"
#undef INSN
    OP_COUNT
} Op;

typedef struct {
    const char *name;
    Format format;
    uint32_t mask, match;
} Pattern;

typedef struct {
    Op op;
    unsigned rd, rs1, rs2;
    int32_t imm;
} Insn;

extern const Pattern patterns[OP_COUNT];

bool decode(uint32_t word, Insn *insn);
uint32_t encode(const Insn *insn);
