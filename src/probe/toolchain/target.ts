/** The machine that a compiler makes code for, from its predefined macros. */
import type { Target } from '../types.ts';

type Macros = Readonly<Record<string, string>>;

/** The first match wins: Android also defines `__linux__`, and Cygwin may define `_WIN32`. */
const SYSTEMS: readonly (readonly [macro: string, system: string])[] = [
  ['__ANDROID__', 'android'],
  ['__EMSCRIPTEN__', 'emscripten'],
  ['__linux__', 'linux'],
  ['__CYGWIN__', 'cygwin'],
  ['_WIN32', 'windows'],
  ['__APPLE__', 'darwin'],
  ['__DragonFly__', 'dragonfly'],
  ['__FreeBSD__', 'freebsd'],
  ['__NetBSD__', 'netbsd'],
  ['__OpenBSD__', 'openbsd'],
  ['__sun', 'sunos'],
  ['__HAIKU__', 'haiku'],
  ['__GNU__', 'gnu'],
];

/** A family's name with 32-bit and with 64-bit registers. */
const FAMILIES: readonly (readonly [macro: string, narrow: string, wide: string])[] = [
  ['__x86_64__', 'x86_64', 'x86_64'],
  ['__i386__', 'x86', 'x86'],
  ['__aarch64__', 'aarch64', 'aarch64'],
  ['__arm__', 'arm', 'arm'],
  ['__powerpc__', 'ppc', 'ppc64'],
  ['__POWERPC__', 'ppc', 'ppc64'],
  ['__s390__', 's390', 's390x'],
  ['__riscv', 'riscv32', 'riscv64'],
  ['__mips64', 'mips64', 'mips64'],
  ['__mips__', 'mips', 'mips'],
  ['__loongarch__', 'loongarch32', 'loongarch64'],
  ['__sparc__', 'sparc', 'sparc64'],
  ['__wasm__', 'wasm32', 'wasm64'],
  ['__alpha__', 'alpha', 'alpha'],
  ['__hppa__', 'parisc', 'parisc'],
  ['__ia64__', 'ia64', 'ia64'],
  ['__m68k__', 'm68k', 'm68k'],
  ['__sh__', 'sh4', 'sh4'],
  ['__microblaze__', 'microblaze', 'microblaze'],
  ['__XTENSA__', 'xtensa', 'xtensa'],
  ['__AVR__', 'avr', 'avr'],
];

export function targetOf(macros: Macros): Target {
  const pointerBytes = Number(macros.__SIZEOF_POINTER__ ?? 0);
  const family = FAMILIES.find(([macro]) => macro in macros);
  return {
    system: SYSTEMS.find(([macro]) => macro in macros)?.[1] ?? 'none',
    cpuFamily: family?.[pointerBytes === 8 ? 2 : 1] ?? 'unknown',
    endian: macros.__BYTE_ORDER__ === '__ORDER_BIG_ENDIAN__' ? 'big' : 'little',
    pointerBytes,
  };
}
