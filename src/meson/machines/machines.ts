/** The build, host and target machines, as machine files and the environment describe them. */

import type { Machine, MachineInfo, PerMachine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import { isFile } from '../../host/files.ts';
import { splitWords } from '../../host/shell-words.ts';
import { anchorCommand, anchorPath } from '../../host/working-directory.ts';
import type { Target } from '../../probe/types.ts';
import type { Run } from '../interpreter/context.ts';
import { kw, t } from '../interpreter/types.ts';
import type { Value } from '../interpreter/values.ts';
import { oncePerRun } from '../state.ts';
import { locateMachineFile, type MachineFile, type MachineSection, readMachineFiles } from './machine-file.ts';
import { canRun, thisMachine } from './this-machine.ts';

/** The `native:` keyword. */
export const NATIVE = kw(t.bool, { default: false });

export const isCross = (run: Run): boolean => run.request.crossFiles.length > 0;

/** Whose tools and libraries to use. Without a cross file the two machines are one, the host. */
export const machineOf = (run: Run, native: boolean): Machine => (native && isCross(run) ? 'build' : 'host');

export const machineFiles = oncePerRun((run): PerMachine<MachineFile> => {
  const { sourceDir, nativeFiles, crossFiles } = run.request;
  const read = (names: readonly string[], kind: 'cross' | 'native'): MachineFile => {
    const paths = names.map((name) => locateMachineFile(name, kind, sourceDir, run.session.env));
    return readMachineFiles(paths, sourceDir, run.session.inputs);
  };
  const build = read(nativeFiles, 'native');
  return { build, host: isCross(run) ? read(crossFiles, 'cross') : build };
});

/** A variable such as CC. In a cross build, the build machine has its own, such as CC_FOR_BUILD. */
export function machineVariable(run: Run, machine: Machine, name: string): string | undefined {
  return run.session.env[machine === 'build' && isCross(run) ? `${name}_FOR_BUILD` : name];
}

export const COMPILER_VARIABLES = { c: 'CC', cpp: 'CXX', objc: 'OBJC', objcpp: 'OBJCXX' } as const;

const BINARY_VARIABLES: ReadonlyMap<string, string> = new Map([
  ...Object.entries(COMPILER_VARIABLES).flatMap(([name, variable]): [string, string][] => [
    [name, variable],
    [`${name}_ld`, `${variable}_LD`],
  ]),
  ...'ar as ld nm objcopy objdump ranlib readelf size strings strip windres cmake qmake pkg-config make llvm-config'
    .split(' ')
    .map((name): [string, string] => [name, name.toUpperCase().replace('-', '_')]),
]);

function readBinaries(run: Run, machine: Machine): ReadonlyMap<string, readonly string[]> {
  const { cwd } = run.session;
  const binaries = new Map<string, readonly string[]>();
  for (const [name, variable] of BINARY_VARIABLES) {
    const text = machineVariable(run, machine, variable);
    if (text !== undefined) binaries.set(name, isFile(anchorPath(text, cwd)) ? [text] : splitWords(text));
  }
  const section = machineFiles(run)[machine].get('binaries');
  for (const [name, { value, place }] of section ?? []) {
    const words =
      t.list(t.str).accept(value) ?? fail(`${name} takes a command: a string, or an array of its words`, { place });
    binaries.set(name, words);
  }
  const old = binaries.get('pkgconfig');
  if (old && section?.has('pkg-config') && old.join() !== binaries.get('pkg-config')?.join()) {
    fail('pkgconfig and pkg-config name different programs', {
      place: section.get('pkgconfig')?.place,
      remedy: 'Keep only pkg-config.',
    });
  }
  if (old) binaries.set('pkg-config', old);
  binaries.delete('pkgconfig');
  const named = [...binaries].filter(([, words]) => words[0]?.trim());
  return new Map(named.map(([name, words]) => [name, anchorCommand(words, cwd)]));
}

export const binariesOf = oncePerRun((run) => ({ build: readBinaries(run, 'build'), host: readBinaries(run, 'host') }));

/** The command that a machine file, or else a variable, gives for a tool. */
export function binaryEntry(run: Run, machine: Machine, name: string): readonly string[] | undefined {
  return binariesOf(run)[machine].get(name);
}

/** An entry of a machine file's `[properties]`. */
export function machineProperty(run: Run, machine: Machine, name: string): Value | undefined {
  return machineFiles(run)[machine].get('properties')?.get(name)?.value;
}

export function machineSwitch(run: Run, machine: Machine, name: string): boolean | undefined {
  const entry = machineFiles(run)[machine].get('properties')?.get(name);
  return entry && (t.bool.accept(entry.value) ?? fail(`${name} must be true or false`, { place: entry.place }));
}

function describedMachine(title: string, section: MachineSection | undefined): MachineInfo | undefined {
  if (!section) return undefined;
  const optional = (name: string): string | undefined => {
    const entry = section.get(name);
    return entry && (t.str.accept(entry.value) ?? fail(`${name} must be a string`, { place: entry.place }));
  };
  const needed = (name: string): string =>
    optional(name) ??
    fail(`[${title}] lacks ${name}`, {
      place: [...section.values()][0]?.place,
      remedy: 'Give system, cpu_family, cpu and endian.',
    });
  const endian = needed('endian');
  if (endian !== 'little' && endian !== 'big') {
    fail(`endian is 'little' or 'big', not '${endian}'`, { place: section.get('endian')?.place });
  }
  return {
    system: needed('system'),
    cpuFamily: needed('cpu_family'),
    cpu: needed('cpu'),
    endian,
    kernel: optional('kernel'),
    subsystem: optional('subsystem'),
  };
}

const machines = oncePerRun((run) => {
  const file = isCross(run) ? machineFiles(run).host : undefined;
  return {
    build: thisMachine(),
    host: describedMachine('host_machine', file?.get('host_machine')),
    target: describedMachine('target_machine', file?.get('target_machine')),
  };
});

export function machineInfo(run: Run, machine: Machine | 'target'): MachineInfo {
  const all = machines(run);
  return all[machine] ?? all.host ?? all.build;
}

/** Takes note of what a native compiler makes code for: `gcc -m32` makes this a 32-bit machine. */
export function refineBuildMachine(run: Run, compiledFor: Target): void {
  machines(run).build = thisMachine(compiledFor);
}

/** False when the machine's programs need an exe wrapper. */
export function runsHere(run: Run, machine: Machine): boolean {
  if (machine === 'build') return true;
  const needsWrapper = machineSwitch(run, machine, 'needs_exe_wrapper');
  return needsWrapper === undefined ? !isCross(run) || canRun(machineInfo(run, machine)) : !needsWrapper;
}

/** The words that start a program of the host machine, where it needs them and there are any. */
export function exeWrapper(run: Run): readonly string[] | undefined {
  return runsHere(run, 'host') ? undefined : binaryEntry(run, 'host', 'exe_wrapper');
}
