#include "pocket/decode.h"

const Pattern patterns[OP_COUNT] = {
#define INSN(name, format, mask, match) { #name, FORMAT_##format, mask, match },
#include "target/riscv/insn-table.h"
};

/* Where each format keeps the pieces of its immediate, the piece with the sign bit first. */
static const struct Piece {
    unsigned in_word, in_value, width;
} pieces[FORMAT_NONE + 1][5] = {
    [FORMAT_I] = { { 20, 0, 12 } },
    [FORMAT_LOAD] = { { 20, 0, 12 } },
    [FORMAT_S] = { { 25, 5, 7 }, { 7, 0, 5 } },
    [FORMAT_B] = { { 31, 12, 1 }, { 7, 11, 1 }, { 25, 5, 6 }, { 8, 1, 4 } },
    [FORMAT_U] = { { 12, 12, 20 } },
    [FORMAT_J] = { { 31, 20, 1 }, { 12, 12, 8 }, { 20, 11, 1 }, { 21, 1, 10 } },
};

static uint32_t field(uint32_t word, unsigned start, unsigned width)
{
    return word >> start & ((1u << width) - 1);
}

static int32_t immediate(uint32_t word, Format format)
{
    const struct Piece *piece = pieces[format];
    uint32_t value = piece->width && word >> 31 ? ~0u << (piece->in_value + piece->width - 1) : 0;

    for (; piece->width; piece++) {
        value |= field(word, piece->in_word, piece->width) << piece->in_value;
    }
    return (int32_t)value;
}

bool decode(uint32_t word, Insn *insn)
{
    for (Op op = 0; op < OP_COUNT; op++) {
        if ((word & patterns[op].mask) == patterns[op].match) {
            *insn = (Insn){ op, field(word, 7, 5), field(word, 15, 5), field(word, 20, 5),
                            immediate(word, patterns[op].format) };
            return true;
        }
    }
    return false;
}

/* Registers that the format does not have must be 0. */
uint32_t encode(const Insn *insn)
{
    uint32_t word = patterns[insn->op].match | insn->rd << 7 | insn->rs1 << 15 | insn->rs2 << 20;

    for (const struct Piece *piece = pieces[patterns[insn->op].format]; piece->width; piece++) {
        word |= field((uint32_t)insn->imm, piece->in_value, piece->width) << piece->in_word;
    }
    return word;
}
