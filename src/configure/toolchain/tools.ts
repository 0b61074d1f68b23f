/** Chooses the host machine's tools and flags from the command line and the environment. Nothing is run. */

import { HOST_TOOLS } from '../../../build-defs/hosts.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { exists, isDirectory } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { resolve } from '../../host/paths.ts';
import { splitWords } from '../../host/shell-words.ts';
import { anchorCommand } from '../../host/working-directory.ts';
import { locateMachineFile, readMachineFiles } from '../../meson/machines/machine-file.ts';
import { commandOf, type StageContext } from '../context.ts';

export type Command = readonly string[];
export type Utility = keyof typeof HOST_TOOLS;

export interface Tools {
  /** `--cross-prefix` or a cross file was given. */
  readonly cross: boolean;
  readonly prefix: string;
  readonly cc: Command;
  /** Who chose `cc`: a flag, a variable or a file. */
  readonly ccOrigin: string | undefined;
  readonly cxx: Command;
  readonly objcc: Command;
  readonly hostCc: Command;
  readonly utilities: Readonly<Record<Utility, Command>>;
  /** The entries that the user's machine file chooses. */
  readonly filed: ReadonlySet<string>;
  readonly sysroot: string | undefined;
  readonly crossFiles: readonly string[];
  readonly nativeFiles: readonly string[];
  /** From CFLAGS and its kin. */
  readonly ambient: CompileFlags;
  /** From `--extra-cflags` and its kin, and `--sysroot`. */
  readonly extra: CompileFlags;
}

export type CompileFlags = Readonly<Record<'c' | 'cpp' | 'objc' | 'link', readonly string[]>>;

export function machineFilesOf({ tree, settings, session, cwd }: StageContext, kind: 'cross' | 'native'): string[] {
  return settings.flags.all(`--${kind}-file`).map(({ value }) => {
    const path = resolve(cwd, value);
    return exists(path) ? path : locateMachineFile(value, kind, tree.sourceDir, session.env);
  });
}

function sysrootOf({ settings, cwd }: StageContext): string | undefined {
  const value = settings.flags.value('--sysroot');
  const sysroot = value ? resolve(cwd, value) : undefined;
  if (sysroot && !isDirectory(sysroot)) failUsage(`--sysroot: there is no directory ${sysroot}`);
  return sysroot;
}

export function chooseTools(context: StageContext): Tools {
  const { tree, settings, session, cwd } = context;
  const { flags } = settings;
  const { env } = session;
  const crossFiles = machineFilesOf(context, 'cross');
  const nativeFiles = machineFilesOf(context, 'native');
  const cross = flags.has('--cross-prefix') || crossFiles.length > 0;
  const written = flags.value('--cross-prefix') ?? '';
  // A placeholder keeps the end of a prefix that is a directory.
  const prefix = /[\\/]/.test(written) ? resolve(cwd, `${written}_`).slice(0, -1) : written;

  const binaries = readMachineFiles(cross ? crossFiles : nativeFiles, tree.sourceDir, session.inputs).get('binaries');
  const choose = (entry: string, flag: string, variable: string): { command: Command; origin: string } | undefined => {
    const filed = binaries?.get(entry)?.value;
    const given = flags.last(flag);
    if (filed !== undefined && given) {
      failUsage(`${flag} and a machine file both choose "${entry}"`, { remedy: 'Keep one of them.' });
    }
    if (filed !== undefined)
      return { command: anchorCommand([filed].flat().map(String), cwd), origin: 'the machine file' };
    const command = commandOf(given?.value ?? env[variable] ?? '', cwd);
    return command.length > 0 ? { command, origin: given ? flag : variable } : undefined;
  };
  const usual = (prefixed: string, ...names: string[]): Command =>
    prefix ? [prefix + prefixed] : [names.find((name) => findOnPath(name, env)) ?? names[0] ?? prefixed];

  const givenHostCc = flags.value('--host-cc');
  const hostCc = givenHostCc
    ? commandOf(givenHostCc, cwd)
    : [['cc', 'gcc', 'clang'].find((name) => findOnPath(name, env)) ?? 'cc'];
  const c = choose('c', '--cc', 'CC');
  const cc = c?.command ?? usual('gcc', 'cc', 'gcc', 'clang');
  const objcc = prefix ? [`${prefix}clang`] : cc;

  const sysroot = sysrootOf(context);
  const utility = (name: string, variable: string): Command => {
    // In a sysroot, the build machine's pkg-config is confined to the host's .pc files, and so can serve.
    const unprefixed = name === 'pkg-config' && sysroot && !findOnPath(prefix + name, env);
    return choose(name, '', variable)?.command ?? [unprefixed ? name : prefix + name];
  };
  const variables = (name: string): string[] =>
    [name, ...(tree.script || name === 'LDFLAGS' ? [] : ['CPPFLAGS'])].flatMap((each) => splitWords(env[each] ?? ''));
  const extras = (...names: string[]): string[] => flags.all(...names).flatMap(({ value }) => splitWords(value));
  const rooted = sysroot ? [`--sysroot=${sysroot}`] : [];
  return {
    cross,
    prefix,
    cc,
    ccOrigin: c?.origin ?? (prefix ? '--cross-prefix' : undefined),
    cxx: choose('cpp', '--cxx', 'CXX')?.command ?? usual('g++', 'c++', 'g++', 'clang++'),
    objcc: choose('objc', '--objcc', 'OBJC')?.command ?? objcc,
    hostCc,
    utilities: Object.fromEntries(
      Object.entries(HOST_TOOLS).map(([name, variable]) => [name, utility(name, variable)]),
    ) as Tools['utilities'],
    filed: new Set(binaries?.keys()),
    sysroot,
    crossFiles,
    nativeFiles,
    ambient: {
      c: variables('CFLAGS'),
      cpp: variables('CXXFLAGS'),
      objc: variables('OBJCFLAGS'),
      link: variables('LDFLAGS'),
    },
    extra: {
      c: [...rooted, ...extras('--extra-cflags')],
      cpp: [...rooted, ...extras('--extra-cflags', '--extra-cxxflags')],
      objc: [...rooted, ...extras('--extra-cflags', '--extra-objcflags')],
      link: extras('--extra-ldflags'),
    },
  };
}
