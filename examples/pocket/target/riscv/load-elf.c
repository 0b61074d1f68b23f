#include <string.h>
#include CONFIG_TARGET
#include "pocket/cpu.h"

enum { HEADER_SIZE = 52, SEGMENT_SIZE = 32, SEGMENT_LOAD = 1 };

uint32_t load_elf(const char *path)
{
    static uint8_t image[RAM_SIZE];
    uint64_t size = read_image(path, image, sizeof image);

    if (size < HEADER_SIZE || memcmp(image, "\177ELF\1\1", 6) || load_le(image + 18, 2) != TARGET_ELF_MACHINE) {
        fatal("%s is not an ELF program for %s", path, TARGET_ARCH);
    }
    uint64_t table = load_le(image + 28, 4), count = load_le(image + 44, 2);
    if (table + count * SEGMENT_SIZE > size) {
        fatal("%s is truncated", path);
    }
    for (const uint8_t *segment = image + table; count--; segment += SEGMENT_SIZE) {
        uint64_t offset = load_le(segment + 4, 4);
        uint32_t length = load_le(segment + 16, 4);
        uint8_t *target = ram_at(load_le(segment + 8, 4), length);

        if (load_le(segment, 4) != SEGMENT_LOAD) {
            continue;
        }
        if (!target || offset + length > size) {
            fatal("%s has a segment outside the file or outside RAM", path);
        }
        memcpy(target, image + offset, length);
    }
    return load_le(image + 24, 4);
}
