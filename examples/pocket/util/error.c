#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include "pocket/util.h"

void fatal(const char *format, ...)
{
    va_list args;

    fputs("pocket: ", stderr);
    va_start(args, format);
    vfprintf(stderr, format, args);
    va_end(args);
    fputc('\n', stderr);
    exit(125);
}
