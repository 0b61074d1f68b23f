#include <stdio.h>
#include "pocket/util.h"

size_t read_image(const char *path, uint8_t *buffer, size_t capacity)
{
    FILE *file = fopen(path, "rb");

    if (!file) {
        fatal("cannot open %s", path);
    }
    size_t size = fread(buffer, 1, capacity, file);
    fclose(file);
    return size;
}
