#include <zlib.h>
#include "pocket/util.h"

size_t read_image(const char *path, uint8_t *buffer, size_t capacity)
{
    gzFile file = gzopen(path, "rb");
    int size = file ? gzread(file, buffer, (unsigned)capacity) : -1;

    if (size < 0) {
        fatal("cannot read %s", path);
    }
    gzclose(file);
    return (size_t)size;
}
