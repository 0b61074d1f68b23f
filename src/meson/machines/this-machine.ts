/** What is known of the machine that configures, without starting a program. */
import os from 'node:os';
import type { MachineInfo } from '../../graph/toolchains.ts';
import { isDirectory, isFile, listDirectory, lstat } from '../../host/files.ts';
import type { Target } from '../../probe/types.ts';

const KERNELS: Readonly<Record<string, string>> = {
  windows: 'nt',
  cygwin: 'nt',
  android: 'linux',
  darwin: 'xnu',
  sunos: 'illumos',
};

const FAMILIES: readonly (readonly [RegExp, string])[] = [
  [/^(amd64|x64|i86pc)$/, 'x86_64'],
  [/^(i.86|ia32|bepc)$/, 'x86'],
  [/^(arm64|aarch64)/, 'aarch64'],
  [/^e?arm/, 'arm'],
  [/^(powerpc|ppc)64/, 'ppc64'],
  [/^(powerpc|ppc|macppc)/, 'ppc'],
  [/^mips.*64/, 'mips64'],
  [/^mips/, 'mips'],
  [/^sun4/, 'sparc64'],
  [/^parisc/, 'parisc'],
  [/^loong/, 'loongarch64'],
];

/** A native compiler may make code for the narrow variant of the kernel's CPU, with this name. */
const NARROW: Readonly<Record<string, readonly [family: string, cpu: string]>> = {
  x86_64: ['x86', 'i686'],
  aarch64: ['arm', 'arm'],
  mips64: ['mips', 'mips'],
};

export function thisMachine(compiledFor?: Target): MachineInfo {
  const system = process.platform === 'win32' ? 'windows' : process.platform;
  const reported = os.machine().toLowerCase();
  const name = reported === 'unknown' ? os.arch() : reported;
  const family = FAMILIES.find(([pattern]) => pattern.test(name))?.[1] ?? name;
  const narrow = NARROW[family];
  const [cpuFamily, cpu] = narrow && narrow[0] === compiledFor?.cpuFamily ? narrow : [family, narrow ? family : name];
  return {
    system,
    cpuFamily,
    cpu,
    endian: os.endianness() === 'BE' ? 'big' : 'little',
    kernel: KERNELS[system] ?? system,
    subsystem: system === 'darwin' ? 'macos' : system,
  };
}

/** Whether programs for that machine start here without help. */
export function canRun({ system, cpuFamily }: MachineInfo): boolean {
  const here = thisMachine();
  const narrow = here.cpuFamily === 'aarch64' ? undefined : NARROW[here.cpuFamily]?.[0];
  return system === here.system && (cpuFamily === here.cpuFamily || cpuFamily === narrow);
}

/** Debian's names for CPUs, where they are not the family's. */
const MULTIARCH_CPUS: Readonly<Record<string, string>> = {
  x86: 'i386',
  ppc: 'powerpc',
  ppc64: 'powerpc64',
  parisc: 'hppa',
};

/** Where this system keeps its libraries, relative to a prefix. */
export function systemLibraryDirectory(): string {
  if (isFile('/etc/debian_version')) {
    const { cpuFamily } = thisMachine();
    const triplet = new RegExp(`^${MULTIARCH_CPUS[cpuFamily] ?? cpuFamily}(le|el)?-(linux-)?gnu`);
    const found = listDirectory('/usr/lib').find(({ name }) => triplet.test(name));
    if (found) return `lib/${found.name}`;
  }
  const split = process.platform !== 'freebsd' && isDirectory('/usr/lib64') && !lstat('/usr/lib64')?.isSymbolicLink();
  return split ? 'lib64' : 'lib';
}
