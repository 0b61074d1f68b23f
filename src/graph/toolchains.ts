import type { Archiver, Compiler, Language } from '../probe/types.ts';

export type Machine = 'build' | 'host';
export type PerMachine<T> = Readonly<Record<Machine, T>>;

export type PerLanguage<T> = Readonly<Partial<Record<Language, T>>>;

export interface MachineInfo {
  /** Meson's names: `linux`, `windows`, `darwin`, `freebsd`... */
  readonly system: string;
  readonly cpuFamily: string;
  readonly cpu: string;
  readonly endian: 'little' | 'big';
  readonly kernel?: string | undefined;
  readonly subsystem?: string | undefined;
}

export interface Toolchain {
  readonly machine: MachineInfo;
  readonly compilers: PerLanguage<Compiler>;
  /** What selects a language's linker, such as `-fuse-ld=lld` for `c_ld`. */
  readonly linkerArgs: PerLanguage<readonly string[]>;
  /** Absent while the machine has no compiler, or no `ar` was found. */
  readonly archiver?: Archiver | undefined;
  /** The machine file's `[binaries]`: `strip`, `nm`, `ranlib`... */
  readonly binaries: Readonly<Record<string, readonly string[]>>;
  /** False when this machine's programs need `exeWrapper` to run here. */
  readonly runsHere: boolean;
  readonly exeWrapper?: readonly string[] | undefined;
}

/** Whether programs are PE files, with DLLs and import libraries. */
export function isWindowsLike({ system }: MachineInfo): boolean {
  return system === 'windows' || system === 'cygwin';
}

export function isApple({ system }: MachineInfo): boolean {
  return ['darwin', 'ios', 'tvos', 'visionos', 'watchos'].includes(system);
}
