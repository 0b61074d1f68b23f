/** The systems and CPUs that QEMU is built for. A tree with a script has a list of its own. */

export interface HostSystem {
  readonly name: string;
  /** All of these are predefined. */
  readonly macros: readonly string[];
  readonly bsd?: true;
  /** Its programs cannot run on the machine that builds them. */
  readonly alwaysCross?: true;
}

export const HOST_SYSTEMS: readonly HostSystem[] = [
  { name: 'linux', macros: ['__linux__'] },
  { name: 'windows', macros: ['_WIN32'] },
  { name: 'openbsd', macros: ['__OpenBSD__'], bsd: true },
  { name: 'sunos', macros: ['__sun__'] },
  { name: 'haiku', macros: ['__HAIKU__'] },
  { name: 'freebsd', macros: ['__FreeBSD__'], bsd: true },
  { name: 'gnu/kfreebsd', macros: ['__FreeBSD_kernel__', '__GLIBC__'], bsd: true },
  { name: 'dragonfly', macros: ['__DragonFly__'], bsd: true },
  { name: 'netbsd', macros: ['__NetBSD__'], bsd: true },
  { name: 'darwin', macros: ['__APPLE__'], bsd: true },
  { name: 'gnu', macros: ['__GNU__'] },
  { name: 'emscripten', macros: ['__EMSCRIPTEN__'], alwaysCross: true },
];

export interface HostCpu {
  readonly name: string;
  /** All of these are predefined. The first entry that matches wins. */
  readonly macros: readonly string[];
  /** Other values of `--cpu`. */
  readonly aliases?: RegExp;
  /** What the machine file calls it, if not `name`. */
  readonly canonical?: string;
  /** Meson's CPU family, if not the canonical name. */
  readonly family?: string;
  /** Flags that pin the ABI of a multilib compiler. */
  readonly flags?: string;
  /** Its folder among the tree's user-mode host code, if not `name`. */
  readonly folders?: readonly string[];
}

export const HOST_CPUS: readonly HostCpu[] = [
  {
    name: 'i386',
    macros: ['__i386__'],
    aliases: /^(i[4-6]86|i86pc|x86)$/,
    family: 'x86',
    flags: '-m32',
  },
  {
    name: 'x32',
    macros: ['__x86_64__', '__ILP32__'],
    canonical: 'x86_64',
    flags: '-mx32',
    folders: ['x32', 'x86_64'],
  },
  { name: 'x86_64', macros: ['__x86_64__'], aliases: /^(amd64|x64)$/, flags: '-m64' },
  { name: 'sparc64', macros: ['__sparc__', '__arch64__'], flags: '-m64 -mcpu=ultrasparc' },
  { name: 'sparc', macros: ['__sparc__'], aliases: /^sun4[cdmuv]$/, flags: '-m32 -mv8plus -mcpu=ultrasparc' },
  {
    name: 'ppc64le',
    macros: ['_ARCH_PPC64', '_LITTLE_ENDIAN'],
    canonical: 'ppc64',
    flags: '-m64 -mlittle-endian',
    folders: ['ppc64', 'ppc'],
  },
  {
    name: 'ppc64',
    macros: ['_ARCH_PPC64'],
    flags: '-m64 -mbig-endian',
    folders: ['ppc64', 'ppc'],
  },
  { name: 'ppc', macros: ['_ARCH_PPC'], flags: '-m32' },
  {
    name: 'mips64',
    macros: ['__mips64'],
    aliases: /^mips(isa)?64/,
    folders: ['mips64', 'mips'],
  },
  { name: 'mips', macros: ['__mips__'], aliases: /^mips/ },
  { name: 's390x', macros: ['__s390x__'], flags: '-m64' },
  { name: 's390', macros: ['__s390__'], flags: '-m31' },
  {
    name: 'riscv64',
    macros: ['__riscv', '_LP64'],
    aliases: /^riscv$/,
    folders: ['riscv64', 'riscv'],
  },
  {
    name: 'riscv32',
    macros: ['__riscv'],
    folders: ['riscv32', 'riscv'],
  },
  { name: 'arm', macros: ['__arm__'], aliases: /^armv\w*[bl]$/ },
  { name: 'aarch64', macros: ['__aarch64__'], aliases: /^arm64$/ },
  { name: 'loongarch64', macros: ['__loongarch64'], aliases: /^loong/ },
  { name: 'wasm64', macros: ['__wasm64__'] },
  { name: 'wasm32', macros: ['__wasm32__'], flags: '-m32' },
];

/** Where trees have kept the user-mode code of each host CPU, newest first. */
export const USER_HOST_FOLDERS = ['linux-user/include/host', 'linux-user/host'];

/** What other projects call QEMU's architectures. */
export const ARCHITECTURE_ALIASES: Readonly<Record<string, string>> = {
  amd64: 'x86_64',
  arm32: 'arm',
  arm64: 'aarch64',
  armel: 'arm',
  armhf: 'arm',
  armv7: 'arm',
  i586: 'i386',
  i686: 'i386',
  ia32: 'i386',
  loong64: 'loongarch64',
  openrisc: 'or1k',
  powerpc: 'ppc',
  powerpc64: 'ppc64',
  powerpc64le: 'ppc64le',
  ppc64el: 'ppc64le',
  riscv: 'riscv64',
  rv32: 'riscv32',
  rv64: 'riscv64',
  s390: 's390x',
  x64: 'x86_64',
  x86: 'i386',
  'x86-64': 'x86_64',
};

/** The binary utilities of a machine file, with the variable that overrides each. */
export const HOST_TOOLS = {
  ar: 'AR',
  as: 'AS',
  dlltool: 'DLLTOOL',
  ld: 'LD',
  nm: 'NM',
  objcopy: 'OBJCOPY',
  'pkg-config': 'PKG_CONFIG',
  ranlib: 'RANLIB',
  readelf: 'READELF',
  'sdl2-config': 'SDL2_CONFIG',
  strip: 'STRIP',
  widl: 'WIDL',
  windmc: 'WINDMC',
  windres: 'WINDRES',
} as const;

/** Further variables that the scripts read. */
export const SCRIPT_VARIABLES: readonly string[] = [
  'LIB_FUZZING_ENGINE',
  'QEMU_GA_DISTRO',
  'QEMU_GA_MANUFACTURER',
  'QEMU_GA_VERSION',
  'SMBD',
];
