#include <stdio.h>
#include "pocket/cpu.h"
#include "pocket/decode.h"

static uint32_t load(uint32_t address, unsigned size)
{
    const uint8_t *bytes = ram_at(address, size);

    return likely(bytes) ? load_le(bytes, size) : io_read(address) & (~0u >> (32 - 8 * size));
}

static void store(uint32_t address, unsigned size, uint32_t value)
{
    uint8_t *bytes = ram_at(address, size);

    if (likely(bytes)) {
        store_le(bytes, size, value);
    } else {
        io_write(address, value);
    }
}

static void step(Cpu *cpu)
{
    const uint32_t pc = cpu->pc;
    Insn insn;

    if (!decode(load(pc, 4), &insn)) {
        fatal("illegal instruction at 0x%08x", pc);
    }
#ifdef CONFIG_TRACE
    fprintf(stderr, "%08x %s\n", pc, patterns[insn.op].name);
#endif
    const uint32_t imm = (uint32_t)insn.imm;
    const uint32_t a = cpu->x[insn.rs1];
    const uint32_t b = patterns[insn.op].format == FORMAT_I ? imm : cpu->x[insn.rs2];
    /* Widened, so that dividing the lowest number by -1 does not overflow. */
    const int64_t sa = (int32_t)a, sb = (int32_t)b;
    uint32_t *rd = &cpu->x[insn.rd];
    bool taken = false;

    cpu->pc += 4;
    switch (insn.op) {
    case OP_lui: *rd = imm; break;
    case OP_auipc: *rd = pc + imm; break;
    case OP_jal: *rd = pc + 4; taken = true; break;
    case OP_jalr: *rd = pc + 4; cpu->pc = (a + imm) & ~1u; break;
    case OP_beq: taken = a == b; break;
    case OP_bne: taken = a != b; break;
    case OP_blt: taken = sa < sb; break;
    case OP_bge: taken = sa >= sb; break;
    case OP_bltu: taken = a < b; break;
    case OP_bgeu: taken = a >= b; break;
    case OP_lb: *rd = (uint32_t)(int8_t)load(a + imm, 1); break;
    case OP_lh: *rd = (uint32_t)(int16_t)load(a + imm, 2); break;
    case OP_lw: *rd = load(a + imm, 4); break;
    case OP_lbu: *rd = load(a + imm, 1); break;
    case OP_lhu: *rd = load(a + imm, 2); break;
    case OP_sb: store(a + imm, 1, b); break;
    case OP_sh: store(a + imm, 2, b); break;
    case OP_sw: store(a + imm, 4, b); break;
    case OP_add: case OP_addi: *rd = a + b; break;
    case OP_sub: *rd = a - b; break;
    case OP_slt: case OP_slti: *rd = sa < sb; break;
    case OP_sltu: case OP_sltiu: *rd = a < b; break;
    case OP_xor: case OP_xori: *rd = a ^ b; break;
    case OP_or: case OP_ori: *rd = a | b; break;
    case OP_and: case OP_andi: *rd = a & b; break;
    case OP_sll: case OP_slli: *rd = a << (b & 31); break;
    case OP_srl: case OP_srli: *rd = a >> (b & 31); break;
    case OP_sra: case OP_srai: *rd = (uint32_t)(sa >> (b & 31)); break;
    case OP_mul: *rd = a * b; break;
    case OP_mulh: *rd = (uint32_t)(sa * sb >> 32); break;
    case OP_mulhsu: *rd = (uint32_t)(sa * (int64_t)b >> 32); break;
    case OP_mulhu: *rd = (uint32_t)((uint64_t)a * b >> 32); break;
    case OP_div: *rd = b ? (uint32_t)(sa / sb) : ~0u; break;
    case OP_divu: *rd = b ? a / b : ~0u; break;
    case OP_rem: *rd = b ? (uint32_t)(sa % sb) : a; break;
    case OP_remu: *rd = b ? a % b : a; break;
    case OP_ecall: environment_call(cpu); break;
    case OP_fence: case OP_COUNT: break;
    }
    if (taken) {
        cpu->pc = pc + imm;
    }
    cpu->x[0] = 0;
}

void cpu_run(uint32_t entry)
{
    Cpu cpu = { .pc = entry, .x[REG_SP] = RAM_BASE + RAM_SIZE };

    for (;;) {
        step(&cpu);
    }
}
