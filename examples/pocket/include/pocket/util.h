#pragma once
#include <stddef.h>
#include <stdint.h>
#include "config-host.h"

#ifdef HAVE_BUILTIN_EXPECT
#define likely(condition) __builtin_expect(!!(condition), 1)
#else
#define likely(condition) (condition)
#endif

#define RAM_BASE 0x80000000u
#define RAM_SIZE (16u << 20)

_Noreturn void fatal(const char *format, ...);

/* The host address of a range of guest RAM, or NULL if any of it lies outside. */
uint8_t *ram_at(uint32_t address, uint32_t size);
uint32_t load_le(const uint8_t *bytes, unsigned size);
void store_le(uint8_t *bytes, unsigned size, uint32_t value);

/* Reads up to `capacity` bytes of a file, and returns how many. */
size_t read_image(const char *path, uint8_t *buffer, size_t capacity);
