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

/** Compilers from before a standard was final know it by its working name. */
export function standardName({ id, version }: Compiler, standard: string): string {
  const finalSince = id === 'gcc' ? { 20: 10, 23: 11, 26: 14 } : { 20: 10, 23: 17, 26: 17 };
  return standard.replace(/\+\+(20|23|26)$/, (whole, year: '20' | '23' | '26') =>
    Number.parseInt(version, 10) >= finalSince[year] ? whole : `++${{ 20: '2a', 23: '2b', 26: '2c' }[year]}`,
  );
}
