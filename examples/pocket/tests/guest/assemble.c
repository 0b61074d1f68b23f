/* A two-pass RV32IM assembler that writes an ELF program: assemble INPUT OUTPUT */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "pocket/decode.h"

#define LOAD_ADDRESS 0x80000000u
#define SEPARATORS " \t\r\n,()"

static uint8_t code[1 << 16];
static uint32_t size;
static struct { char name[32]; uint32_t address; } labels[256];
static unsigned label_count, line_number;
static bool final_pass;
static const char *input;

static _Noreturn void refuse(const char *problem, const char *word)
{
    fprintf(stderr, "%s:%u: %s %s\n", input, line_number, problem, word);
    exit(1);
}

static void emit(uint32_t value, unsigned bytes)
{
    if (size + bytes > sizeof code) {
        refuse("the program is", "too long");
    }
    for (; bytes--; value >>= 8) {
        code[size++] = (uint8_t)value;
    }
}

static const char *operand(void)
{
    const char *word = strtok(NULL, SEPARATORS);

    if (!word) {
        refuse("missing", "operand");
    }
    return word;
}

static unsigned reg(void)
{
    static const char *const names[32] = {
        "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
        "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
    };
    const char *word = operand();

    for (unsigned i = 0; i < 32; i++) {
        if (!strcmp(names[i], word)) {
            return i;
        }
    }
    refuse("unknown register", word);
}

/* A number or a label. */
static uint32_t value(void)
{
    const char *word = operand();
    char *end;
    long long number = strtoll(word, &end, 0);

    if (!*end || !final_pass) {
        return (uint32_t)number;
    }
    for (unsigned i = 0; i < label_count; i++) {
        if (!strcmp(labels[i].name, word)) {
            return labels[i].address;
        }
    }
    refuse("unknown label", word);
}

static void instruction(const char *name)
{
    const uint32_t here = LOAD_ADDRESS + size;
    Insn insn = { 0 };

    while (strcmp(patterns[insn.op].name, name)) {
        if (++insn.op == OP_COUNT) {
            refuse("unknown instruction", name);
        }
    }
    switch (patterns[insn.op].format) {
    case FORMAT_R: insn.rd = reg(); insn.rs1 = reg(); insn.rs2 = reg(); break;
    case FORMAT_I: insn.rd = reg(); insn.rs1 = reg(); insn.imm = (int32_t)value(); break;
    case FORMAT_LOAD: insn.rd = reg(); insn.imm = (int32_t)value(); insn.rs1 = reg(); break;
    case FORMAT_S: insn.rs2 = reg(); insn.imm = (int32_t)value(); insn.rs1 = reg(); break;
    case FORMAT_B: insn.rs1 = reg(); insn.rs2 = reg(); insn.imm = (int32_t)(value() - here); break;
    case FORMAT_U: insn.rd = reg(); insn.imm = (int32_t)(value() << 12); break;
    case FORMAT_J: insn.rd = reg(); insn.imm = (int32_t)(value() - here); break;
    case FORMAT_NONE: break;
    }
    emit(encode(&insn), 4);
}

static void load_immediate(void)
{
    unsigned rd = reg();
    uint32_t number = value();

    /* addi extends the sign of its 12 bits, so the upper part is rounded to make up for it. */
    emit(encode(&(Insn){ OP_lui, rd, 0, 0, (int32_t)(number + 0x800) }), 4);
    emit(encode(&(Insn){ OP_addi, rd, rd, 0, (int32_t)number }), 4);
}

static void string(const char *text)
{
    for (; *text && *text != '"'; text++) {
        emit(text[0] == '\\' && text[1] == 'n' ? (text++, '\n') : (uint8_t)*text, 1);
    }
    emit(0, 4 - size % 4);
}

static void statement(char *line)
{
    line[strcspn(line, "#")] = 0;
    const char *quote = strchr(line, '"');
    char *word = strtok(line, SEPARATORS);

    if (word && word[strlen(word) - 1] == ':') {
        if (!final_pass) {
            if (label_count == sizeof labels / sizeof *labels) {
                refuse("too many labels at", word);
            }
            sscanf(word, "%31[^:]", labels[label_count].name);
            labels[label_count++].address = LOAD_ADDRESS + size;
        }
        word = strtok(NULL, SEPARATORS);
    }
    if (!word) {
        return;
    }
    if (quote && !strcmp(word, ".string")) {
        string(quote + 1);
    } else if (!strcmp(word, "li") || !strcmp(word, "la")) {
        load_immediate();
    } else {
        instruction(word);
    }
}

static bool write_elf(FILE *out)
{
    const uint32_t headers[] = {
        0x464c457f, 0x010101, 0, 0,                     /* ELF, 32 bits, little-endian */
        2 | 243 << 16, 1, LOAD_ADDRESS, 52, 0, 0,       /* a RISC-V program, its entry, its segment table */
        52 | 32 << 16, 1, 0,                            /* header sizes; one segment, no sections */
        1, 84, LOAD_ADDRESS, LOAD_ADDRESS, size, size, 7, 4,
    };

    for (unsigned i = 0; i < sizeof headers; i++) {
        fputc((uint8_t)(headers[i / 4] >> i % 4 * 8), out);
    }
    return fwrite(code, 1, size, out) == size && !fclose(out);
}

int main(int argc, char **argv)
{
    FILE *in = argc == 3 ? fopen(input = argv[1], "r") : NULL;
    char line[256];

    if (!in) {
        fputs("usage: assemble INPUT OUTPUT\n", stderr);
        return 2;
    }
    for (int pass = 0; pass < 2; pass++) {
        final_pass = pass == 1;
        size = 0;
        rewind(in);
        for (line_number = 1; fgets(line, sizeof line, in); line_number++) {
            statement(line);
        }
    }
    FILE *out = fopen(argv[2], "wb");
    return !out || !write_elf(out);
}
