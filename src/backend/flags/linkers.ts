/** How each family of linkers is told the same things. */
import type { Executable, SharedLibrary } from '../../graph/targets.ts';
import { isWindowsLike, type MachineInfo } from '../../graph/toolchains.ts';
import { isAppleLinker } from '../../probe/arguments.ts';
import type { Compiler } from '../../probe/types.ts';
import { when } from './options.ts';

export interface LinkerDialect {
  readonly always: readonly string[];
  readonly asNeeded: readonly string[];
  readonly noUndefined: readonly string[];
  readonly optimize: readonly string[];
  readonly pie: readonly string[];
  readonly exportDynamic: readonly string[];
  readonly sharedLibrary: readonly string[];
  readonly sharedModule: readonly string[];
  /** Stands for the directory of the file itself in a run path. Absent where there are no run paths. */
  readonly origin?: string | undefined;
  wholeArchives(paths: readonly string[]): readonly string[];
  identity(library: SharedLibrary): readonly string[];
  runPaths(directories: readonly string[], installed: string): readonly string[];
  thinLtoCache(directory: string): string;
}

/** The name by which the loader looks for a Mach-O library. */
export function installName({ prefix, name, soversion, suffix }: SharedLibrary): string {
  return `@rpath/${prefix}${name}${soversion ? `.${soversion}` : ''}.${suffix}`;
}

function elf(machine: MachineInfo): LinkerDialect {
  return {
    always: [],
    asNeeded: ['-Wl,--as-needed'],
    // OpenBSD's libraries do not link libc, so they always have undefined symbols.
    noUndefined: machine.system === 'openbsd' ? ['-Wl,--allow-shlib-undefined'] : ['-Wl,--no-undefined'],
    optimize: ['-Wl,-O1'],
    pie: ['-pie'],
    exportDynamic: ['-Wl,-export-dynamic'],
    sharedLibrary: ['-shared'],
    sharedModule: ['-shared'],
    origin: '$ORIGIN',
    wholeArchives: (paths) => ['-Wl,--whole-archive', ...paths, '-Wl,--no-whole-archive'],
    identity: ({ prefix, name, suffix, soversion }) => [
      `-Wl,-soname,${prefix}${name}.${suffix}${soversion ? `.${soversion}` : ''}`,
    ],
    runPaths(directories, installed) {
      // The installer overwrites the run path in place, so it must be long enough for the final one.
      const lacking = Buffer.byteLength(installed) - Buffer.byteLength(directories.join(':'));
      const padded = [...directories, ...when(lacking > 0, 'X'.repeat(Math.max(lacking, 0)))];
      const needsOptIn = machine.system === 'openbsd' || machine.system === 'dragonfly';
      return [...when(needsOptIn, '-Wl,-z,origin'), `-Wl,-rpath,${padded.join(':')}`];
    },
    thinLtoCache: (directory) => `-Wl,-plugin-opt,cache-dir=${directory}`,
  };
}

function portableExecutable(machine: MachineInfo, compiler: Compiler): LinkerDialect {
  return {
    ...elf(machine),
    asNeeded: when(machine.system === 'cygwin', '-Wl,--as-needed'),
    noUndefined: when(compiler.linker.id !== 'ld.lld', '-Wl,--allow-shlib-undefined'),
    exportDynamic: ['-Wl,--export-all-symbols'],
    origin: undefined,
    identity: () => [],
  };
}

function machO(machine: MachineInfo): LinkerDialect {
  return {
    always: ['-Wl,-headerpad_max_install_names'],
    asNeeded: ['-Wl,-dead_strip_dylibs'],
    noUndefined: [],
    optimize: [],
    pie: [],
    exportDynamic: ['-Wl,-export_dynamic'],
    sharedLibrary: ['-shared'],
    sharedModule: [machine.system === 'ios' ? '-dynamiclib' : '-bundle'],
    origin: '@loader_path',
    wholeArchives: (paths) => paths.flatMap((path) => ['-Wl,-force_load', path]),
    identity(library) {
      const [compatibility, current] = library.darwinVersions ?? [];
      const versions =
        compatibility && current ? ['-compatibility_version', compatibility, '-current_version', current] : [];
      return ['-install_name', installName(library), ...versions];
    },
    runPaths: (directories) => directories.map((directory) => `-Wl,-rpath,${directory}`),
    thinLtoCache: (directory) => `-Wl,-cache_path_lto,${directory}`,
  };
}

export function linkerDialect(compiler: Compiler, machine: MachineInfo): LinkerDialect {
  if (isAppleLinker(compiler)) return machO(machine);
  const dialect = isWindowsLike(machine) ? portableExecutable(machine, compiler) : elf(machine);
  if (compiler.linker.id === 'ld.lld') {
    return { ...dialect, thinLtoCache: (directory) => `-Wl,--thinlto-cache-dir=${directory}` };
  }
  if (compiler.linker.id !== 'ld.solaris') return dialect;
  return { ...dialect, asNeeded: ['-Wl,-z,ignore'], noUndefined: ['-z', 'defs'], optimize: [], exportDynamic: [] };
}

/** GNU ld knows only two subsystems by these names. */
const SUBSYSTEM_NUMBERS: Readonly<Record<string, number>> = {
  native: 1,
  posix: 7,
  efi_application: 10,
  efi_boot_service_driver: 11,
  efi_runtime_driver: 12,
  efi_rom: 13,
  boot_application: 16,
};

export function subsystemFlag({ windowsSubsystem }: Executable, compiler: Compiler): string {
  const [name = '', version] = windowsSubsystem.split(',');
  const known = compiler.linker.id === 'ld.lld' ? name : (SUBSYSTEM_NUMBERS[name] ?? name);
  return `-Wl,--subsystem,${known}${version ? `:${version}` : ''}`;
}
