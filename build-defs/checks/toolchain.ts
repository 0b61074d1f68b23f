/** What the compiler and the linker can do. */

import type { Attempt, Check } from '../../src/configure/declared/types.ts';
import { any, EMPTY_MAIN, feature, STATIC, X86_HOST } from './shorthand.ts';

/** Some toolchains get position independence wrong only for thread-local data. */
const USES_TLS = `#ifdef __linux__
__thread
#endif
int counter;
int main(void) { return counter; }`;

const USES_STACK_ARRAY = `int main(int count, char **words) {
  volatile char copy[32];
  copy[count & 31] = **words;
  return copy[0];
}`;

const SAFE_STACK_IS_ON = `#if !__has_feature(safe_stack)
#error the stack is not split
#endif
${EMPTY_MAIN}`;

/** Clang ignores the pragma, and so cannot build the tree's vector code either. */
const targets = (extension: string, instruction: string): string => `#pragma GCC target("${extension}")
#ifndef __${extension.toUpperCase()}__
#error the pragma has no effect
#endif
void wide(void);
void wide(void) { __asm__("${instruction}"); }`;

const both = (flag: string): Attempt['adds'] => ({ QEMU_CFLAGS: flag, QEMU_LDFLAGS: flag });

const sanitizer = (name: string): Attempt => ({
  cflags: `-Werror -fsanitize=${name}`,
  links: 'int main(int count, char **words) { return *words[count - 1] << count; }',
  addsAsScript: [`-fsanitize=${name}`],
});

const peFlag = (name: string, when: Check['when'] = true): Check => ({
  name: `ld-${name}`,
  applies: 'script:ld_has $flag',
  when: ['os:windows', when],
  runs: ['{set:ld}', '--help'],
  prints: `--${name}`,
  adds: { QEMU_LDFLAGS: `-Wl,--${name}` },
});

export const TOOLCHAIN: readonly Check[] = [
  {
    name: 'warnings',
    applies: 'script:add_to warn_flags',
    accepts: '{set:warn_flags} {set:nowarn_flags}',
    adds: { QEMU_CFLAGS: '{accepted}' },
  },
  {
    name: 'objc-warnings',
    applies: 'writes:QEMU_OBJCFLAGS',
    when: 'os:darwin',
    adds: { QEMU_OBJCFLAGS: '{warnings.accepted}' },
  },
  {
    name: 'thread-safety-warning',
    applies: 'script:add_to warn_flags -Wthread-safety',
    when: ['!os:darwin', 'script:then add_to warn_flags -Wthread-safety'],
    accepts: '-Wthread-safety',
    adds: { QEMU_CFLAGS: '{accepted}' },
  },
  {
    name: 'stack-protector',
    flag: 'stack-protector',
    applies: 'script:-fstack-protector-strong',
    either: ['-fstack-protector-strong', '-fstack-protector-all'].map((flag) => ({
      cflags: `-Werror ${flag}`,
      links: USES_STACK_ARRAY,
      adds: both(flag),
    })),
  },
  {
    name: 'zero-initializer',
    cflags: '-Werror -Wall',
    compiles: 'struct nest { char inner[3]; } empty = { 0 };',
    otherwise: { addsAsScript: ['-Wno-missing-braces'] },
  },
  {
    name: 'size-max',
    cflags: '-Werror',
    compiles: `#include <stddef.h>
#include <stdint.h>
char same[__builtin_types_compatible_p(__typeof__(SIZE_MAX), size_t) ? 1 : -1];`,
    otherwise: { provides: ['HAVE_BROKEN_SIZE_MAX'] },
  },

  {
    name: 'no-pie',
    cflags: '-Werror -fno-pie',
    libs: '-no-pie',
    links: USES_TLS,
    provides: ['CFLAGS_NOPIE=-fno-pie', 'LDFLAGS_NOPIE=-no-pie'],
  },
  {
    name: 'pie',
    flag: 'pie',
    applies: true,
    either: [
      {
        when: STATIC,
        cflags: '-Werror -fPIE',
        libs: '-static-pie',
        links: USES_TLS,
        addsAsScript: ['-fPIE', '-static-pie'],
      },
      { when: `!${STATIC}`, cflags: '-Werror -fPIE', libs: '-pie', links: USES_TLS, addsAsScript: ['-fPIE'] },
    ],
  },
  {
    name: 'static-without-pie',
    when: [STATIC, '!pie'],
    applies: 'writes:QEMU_LDFLAGS',
    required: true,
    libs: '-static -lc',
    links: EMPTY_MAIN,
    addsAsScript: ['-static', '-fno-pie'],
  },
  {
    name: 'dynamic-without-pie',
    when: [`!${STATIC}`, 'set:pie=no'],
    cflags: '-Werror -fno-pie',
    libs: '-no-pie',
    links: USES_TLS,
    addsAsScript: ['-fno-pie', '$CFLAGS_NOPIE <- -fno-pie'],
  },
  { name: 'relro', libs: '-Wl,-z,relro -Wl,-z,now', links: EMPTY_MAIN, addsAsScript: ['-Wl,-z,relro'] },
  {
    name: 'warn-common',
    when: ['!os:sunos', '!set:tsan=yes'],
    runs: ['{set:ld}', '--version'],
    prints: 'GNU ld',
    addsAsScript: ['-Wl,--warn-common'],
  },
  peFlag('dynamicbase', any('set:debug=no', 'script:in --dynamicbase')),
  peFlag('no-seh'),
  peFlag('nxcompat'),
  {
    name: 'wx-needed',
    when: ['os:openbsd', 'tcg'],
    libs: '-Wl,-z,wxneeded',
    links: EMPTY_MAIN,
    addsAsScript: ['$wx_ldflags <- {libs}'],
  },
  {
    name: 'fortify-source',
    when: ['!set:fortify_source=no', '!set:gcov=yes', '!cc:clang', '!cxx:clang'],
    addsAsScript: ['-D_FORTIFY_SOURCE=2'],
  },
  { name: 'iberty', when: 'os:windows', libs: '-liberty', links: EMPTY_MAIN, addsAsScript: ['LIBS: -liberty'] },
  { name: 'small-data', when: 'set:ARCH=alpha', addsAsScript: ['-msmall-data'] },

  { name: 'atomic32', symbols: ['__GCC_HAVE_SYNC_COMPARE_AND_SWAP_4'] },
  { name: 'i486', when: ['cpu:i386', '!atomic32'], addsAsScript: ['-march=i486'] },
  {
    name: 'atomic64',
    // The first trees call a built-in that only GCC has.
    when: any('cc:gcc', '!script:__atomic_load_8'),
    symbols: ['__GCC_HAVE_SYNC_COMPARE_AND_SWAP_8'],
    provides: ['CONFIG_ATOMIC64'],
  },
  { name: 'int128', symbols: ['__SIZEOF_INT128__'], provides: ['CONFIG_INT128'] },
  {
    name: 'atomic128',
    // Later trees pass too few arguments in their test, so their answer is no on every host.
    when: ['script:__atomic_load_16', 'cc:gcc', 'int128'],
    links: `unsigned __int128 cell, seen;
int main(void) {
  __atomic_store_n(&cell, __atomic_load_n(&cell, __ATOMIC_RELAXED) + 1, __ATOMIC_RELAXED);
  return __atomic_compare_exchange_n(&cell, &seen, 0, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}`,
    provides: ['CONFIG_ATOMIC128'],
  },
  { name: 'compare-and-swap-16', symbols: ['__GCC_HAVE_SYNC_COMPARE_AND_SWAP_16'] },
  { name: 'cmpxchg128', when: ['compare-and-swap-16', 'int128', '!atomic128'], provides: ['CONFIG_CMPXCHG128'] },
  // Every compiler that these trees accept has it.
  { name: 'static-assert', provides: ['CONFIG_STATIC_ASSERT'] },
  {
    name: 'alias-attribute',
    compiles: 'long first = 7;\nextern const long second __attribute__((alias("first")));',
    provides: ['CONFIG_ATTRIBUTE_ALIAS'],
  },
  { name: 'cpuid', when: X86_HOST, headers: ['cpuid.h'], provides: ['CONFIG_CPUID_H'] },
  feature('avx2', 'CONFIG_AVX2_OPT', {
    lenient: true,
    needs: X86_HOST,
    compiles: targets('avx2', 'vpor %ymm0, %ymm0, %ymm0'),
  }),
  feature('avx512f', 'CONFIG_AVX512F_OPT', {
    lenient: true,
    auto: false,
    needs: X86_HOST,
    compiles: targets('avx512f', 'vporq %zmm0, %zmm0, %zmm0'),
  }),

  feature('safe-stack', 'CONFIG_SAFESTACK', {
    needs: ['cc:clang', 'ucontext-coroutines'],
    either: [
      {
        when: 'set:safe_stack=yes',
        cflags: '-Werror -fsanitize=safe-stack',
        links: SAFE_STACK_IS_ON,
        adds: both('-fsanitize=safe-stack'),
      },
      { when: '!set:safe_stack=yes', compiles: SAFE_STACK_IS_ON },
    ],
  }),
  {
    name: 'no-safe-stack',
    applies: 'writes:CONFIG_SAFESTACK',
    when: ['set:safe_stack=no', 'cc:clang'],
    compiles: SAFE_STACK_IS_ON,
    adds: both('-fno-sanitize=safe-stack'),
  },
  { name: 'address-sanitizer', when: 'set:sanitizers=yes', ...sanitizer('address') },
  {
    name: 'undefined-sanitizer',
    when: 'set:sanitizers=yes',
    ...sanitizer('undefined'),
    // The script's test reads memory that was never written. From GCC 11 that warns, and so the tree goes without.
    cflags: '-Wall -Werror -fsanitize=undefined',
    headers: ['stdlib.h'],
    links: 'int main(void) {\n  short *fresh = malloc(8 * sizeof *fresh);\n  return fresh ? fresh[3] : 0;\n}',
  },
  {
    name: 'address-sanitizer-fibers',
    when: 'address-sanitizer',
    cflags: '-fsanitize=address',
    headers: ['sanitizer/asan_interface.h'],
    symbols: ['__sanitizer_start_switch_fiber'],
    provides: ['CONFIG_ASAN_IFACE_FIBER'],
  },
  feature('tsan', 'CONFIG_TSAN', {
    ...sanitizer('thread'),
    needs: '!set:sanitizers=yes',
    headers: ['sanitizer/tsan_interface.h'],
    symbols: ['__tsan_create_fiber'],
  }),
  feature('fuzzing', 'CONFIG_FUZZ', {
    either: [
      {
        when: ['set:LIB_FUZZING_ENGINE', 'writes:FUZZ_EXE_LDFLAGS'],
        provides: ['FUZZ_EXE_LDFLAGS={set:LIB_FUZZING_ENGINE}'],
      },
      {
        cflags: '-Werror -fsanitize=fuzzer',
        links: 'int LLVMFuzzerTestOneInput(const void *input, __SIZE_TYPE__ length) { return !input && length; }',
        provides: ['FUZZ_EXE_LDFLAGS=-fsanitize=fuzzer'],
        addsAsScript: ['-fsanitize=fuzzer-no-link'],
      },
    ],
  }),
  {
    name: 'fuzzing-filter',
    when: 'fuzzing',
    cflags:
      '-Werror -fsanitize=fuzzer-no-link -fsanitize-coverage-allowlist={set:source_path}/scripts/oss-fuzz/instrumentation-filter-template',
    compiles: EMPTY_MAIN,
    addsAsScript: ['-fsanitize-coverage-allowlist=instrumentation-filter'],
    files: { 'instrumentation-filter': '{file:scripts/oss-fuzz/instrumentation-filter-template}' },
  },
];
