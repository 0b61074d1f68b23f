/** How guest programs are compiled, for tests/tcg and the firmware. A tree's own defaults win over these. */

export interface Guest {
  /** The prefix of the usual cross tools. */
  readonly prefix?: string;
  /** The compiler after that prefix, if not gcc. */
  readonly compiler?: string;
  readonly flags?: string;
  /** The architecture whose tools serve this one too. */
  readonly sharesWith?: string;
  /** The host CPU whose own compiler can make code for it. */
  readonly multilibOf?: string;
  /** Its tests use assembly that Clang does not take. */
  readonly needsGcc?: true;
  /** An assembler and a linker are enough for its system tests. */
  readonly assemblerSuffices?: true;
  /** Its toolchain has no C library. */
  readonly systemOnly?: true;
  /** Container images with its tools, beside `debian-ARCH-cross`; the first that the tree has is used. */
  readonly images?: readonly string[];
  /** The prefix inside the container, if it differs. */
  readonly imagePrefix?: string;
  /** Host CPUs that those images run on, if not only x86_64. */
  readonly imageHosts?: readonly string[];
  /** Its name in gdb's list of architectures. */
  readonly gdb?: string;
}

const SHARED = ['debian-all-test-cross'];
const OLD_OR_SHARED = ['debian-legacy-test-cross', ...SHARED];
const POWER = ['debian-powerpc-test-cross', ...SHARED];
const ARM_HOSTS = ['x86_64', 'aarch64'];
const XTENSA: Guest = {
  systemOnly: true,
  images: ['debian-xtensa-cross'],
  imagePrefix: '/opt/2020.07/xtensa-dc232b-elf/bin/xtensa-dc232b-elf-',
  gdb: 'xtensa',
};

export const GUESTS: Readonly<Record<string, Guest>> = {
  aarch64: {
    prefix: 'aarch64-linux-gnu-',
    images: ['debian-arm64-test-cross', 'debian-arm64-cross'],
    imageHosts: ARM_HOSTS,
    gdb: 'aarch64',
  },
  aarch64_be: {
    sharesWith: 'aarch64',
    flags: '-mbig-endian',
    multilibOf: 'aarch64',
    images: SHARED,
    imageHosts: ARM_HOSTS,
    gdb: 'aarch64',
  },
  alpha: { prefix: 'alpha-linux-gnu-', images: OLD_OR_SHARED, gdb: 'alpha' },
  arm: { prefix: 'arm-linux-gnueabihf-', images: ['debian-armhf-cross'], imageHosts: ARM_HOSTS, gdb: 'armv7' },
  armeb: { sharesWith: 'arm', flags: '-mbig-endian', multilibOf: 'arm' },
  avr: { gdb: 'avr' },
  cris: { images: ['fedora-cris-cross'], imagePrefix: 'cris-linux-gnu-' },
  hexagon: { prefix: 'hexagon-unknown-linux-musl-', compiler: 'clang', flags: '-mv73 -O2 -static' },
  hppa: { prefix: 'hppa-linux-gnu-', images: SHARED, gdb: 'hppa1.0' },
  i386: {
    prefix: 'i686-linux-gnu-',
    flags: '-m32',
    multilibOf: 'x86_64',
    needsGcc: true,
    images: ['debian-i686-cross'],
    gdb: 'i386',
  },
  loongarch64: { prefix: 'loongarch64-unknown-linux-gnu-', images: ['debian-loongarch-cross'], gdb: 'Loongarch64' },
  m68k: { prefix: 'm68k-linux-gnu-', images: SHARED, gdb: 'm68k' },
  microblaze: { prefix: 'microblaze-linux-musl-', gdb: 'MicroBlaze' },
  mips: { prefix: 'mips-linux-gnu-', multilibOf: 'mips64', images: SHARED },
  mips64: { prefix: 'mips64-linux-gnuabi64-', images: SHARED, gdb: 'mips:isa64' },
  mips64el: { prefix: 'mips64el-linux-gnuabi64-', multilibOf: 'mips64', images: SHARED, gdb: 'mips:isa64' },
  mipsel: { prefix: 'mipsel-linux-gnu-', multilibOf: 'mips64' },
  nios2: { prefix: 'nios2-linux-gnu-' },
  or1k: { gdb: 'or1k' },
  ppc: {
    prefix: 'powerpc-linux-gnu-',
    flags: '-m32 -mbig-endian',
    multilibOf: 'ppc64',
    images: POWER,
    gdb: 'powerpc:common',
  },
  ppc64: { prefix: 'powerpc64-linux-gnu-', flags: '-m64 -mbig-endian', images: POWER, gdb: 'powerpc:common64' },
  ppc64le: {
    sharesWith: 'ppc64',
    flags: '-m64 -mlittle-endian',
    multilibOf: 'ppc64',
    images: POWER,
    imagePrefix: 'powerpc64le-linux-gnu-',
    gdb: 'powerpc:common64',
  },
  riscv32: { gdb: 'riscv:rv32' },
  riscv64: { prefix: 'riscv64-linux-gnu-', images: ['debian-riscv64-test-cross', ...SHARED], gdb: 'riscv:rv64' },
  s390x: { prefix: 's390x-linux-gnu-', gdb: 's390:64-bit' },
  sh4: { prefix: 'sh4-linux-gnu-', images: OLD_OR_SHARED, gdb: 'sh4' },
  sh4eb: { gdb: 'sh4' },
  sparc: { sharesWith: 'sparc64', flags: '-m32 -mcpu=supersparc', multilibOf: 'sparc64', gdb: 'sparc' },
  sparc32plus: { gdb: 'sparc:v8plus' },
  sparc64: { prefix: 'sparc64-linux-gnu-', flags: '-m64 -mcpu=ultrasparc', images: SHARED, gdb: 'sparc:v9a' },
  tricore: { prefix: 'tricore-', assemblerSuffices: true },
  x86_64: {
    prefix: 'x86_64-linux-gnu-',
    flags: '-m64 -mcx16',
    needsGcc: true,
    images: ['debian-amd64-cross'],
    imageHosts: ['x86_64', 'aarch64', 'ppc64le'],
    gdb: 'i386:x86-64',
  },
  xtensa: XTENSA,
  xtensaeb: XTENSA,
};

/** The tools beside the compiler; each is written as a variable of the same name in capitals. */
export const GUEST_TOOLS = ['ar', 'as', 'ld', 'nm', 'objcopy', 'ranlib', 'strip'] as const;

/** Abilities of a guest compiler that trees with tests/tcg/configure.sh ask about. */
export const GUEST_FEATURES: readonly { variable: string; targets: RegExp; flags: readonly string[] }[] = [
  { variable: 'CROSS_CC_HAS_SVE', targets: /^aarch64-/, flags: ['-march=armv8.1-a+sve'] },
  { variable: 'CROSS_CC_HAS_SVE2', targets: /^aarch64-/, flags: ['-march=armv8.1-a+sve2'] },
  { variable: 'CROSS_CC_HAS_ARMV8_3', targets: /^aarch64-/, flags: ['-march=armv8.3-a'] },
  { variable: 'CROSS_CC_HAS_ARMV8_BTI', targets: /^aarch64-/, flags: ['-mbranch-protection=standard'] },
  { variable: 'CROSS_CC_HAS_ARMV8_MTE', targets: /^aarch64-/, flags: ['-march=armv8.5-a+memtag'] },
  { variable: 'CROSS_CC_HAS_POWER8_VECTOR', targets: /^ppc/, flags: ['-mpower8-vector'] },
  { variable: 'CROSS_CC_HAS_POWER10', targets: /^ppc/, flags: ['-mpower10'] },
  { variable: 'CROSS_CC_HAS_I386_NOPIE', targets: /^i386-linux-user$/, flags: ['-Werror', '-fno-pie'] },
];

export const MINIMUM_GDB = '9.1';

/** Abilities of gdb that the gdbstub tests ask about. `about` is the guest that gdb must know, if not the target's. */
export const GDB_FEATURES: readonly { variable: string; since: string; about?: string; otherwise?: string }[] = [
  { variable: 'HOST_GDB_SUPPORTS_ARCH', since: MINIMUM_GDB },
  { variable: 'GDB_HAS_SME_TILES', since: '14.1', otherwise: 'n' },
  { variable: 'GDB_HAS_MTE', since: '15.1', about: 'aarch64' },
  { variable: 'GDB_SUPPORTS_MTE_IN_BAREMETAL', since: '16.0', about: 'aarch64' },
];
