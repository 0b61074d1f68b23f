#include <stdio.h>
#include "pocket/decode.h"

static const struct {
    const char *text;
    uint32_t word;
    Insn insn;
} cases[] = {
    { "addi a0, zero, -1", 0xfff00513, { OP_addi, 10, 0, 0, -1 } },
    { "lui a1, 0x80000", 0x800005b7, { OP_lui, 11, 0, 0, INT32_MIN } },
    { "sw ra, 12(sp)", 0x00112623, { OP_sw, 0, 2, 1, 12 } },
    { "bne a0, a1, -4", 0xfeb51ee3, { OP_bne, 0, 10, 11, -4 } },
    { "jal ra, 2048", 0x001000ef, { OP_jal, 1, 0, 0, 2048 } },
    { "mul a0, a0, a1", 0x02b50533, { OP_mul, 10, 10, 11, 0 } },
};

int main(void)
{
    const unsigned count = sizeof cases / sizeof *cases;
    Insn insn;

    printf("1..%u\n", count + 1);
    for (unsigned i = 0; i < count; i++) {
        bool ok = decode(cases[i].word, &insn) && insn.op == cases[i].insn.op && insn.imm == cases[i].insn.imm &&
                  encode(&cases[i].insn) == cases[i].word;
        printf("%s %u - %s\n", ok ? "ok" : "not ok", i + 1, cases[i].text);
    }
    printf("%s %u - zero is illegal\n", decode(0, &insn) ? "not ok" : "ok", count + 1);
    return 0;
}
