import { posix } from 'node:path';
import type { Program } from '../../graph/commands.ts';
import { type File, isAbsolutePath, joinPath } from '../../graph/files.ts';
import type { InstallEntry, InstalledFile, InstallSettings } from '../../graph/install.ts';
import type { Executable } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { listDirectory } from '../../host/files.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import type { MesonObject } from '../interpreter/values.ts';
import { binaryEntry, isCross } from '../machines/machines.ts';
import { PROGRAM } from '../objects/program.ts';
import { BUILTIN_OPTIONS } from '../options/builtin.ts';
import { optionsOf } from '../options/of-run.ts';
import { LINKABLE } from '../targets/types.ts';
import { deferredWords, runnableWords } from './deferred-words.ts';
import { FILE, NAMED_FILE, pathOf, toFile, writtenName } from './files.ts';
import { installEntries } from './install-entries.ts';
import { fileMode, installModeType, parseInstallMode } from './install-mode.ts';
import { projectInfo } from './project-info.ts';

export function installSettings(run: Run): InstallSettings {
  const options = optionsOf(run);
  const umask = options.get('install_umask');
  const directories = BUILTIN_OPTIONS.filter((option) => option.section === 'directory' && option.name !== 'prefix');
  return {
    prefix: options.string('prefix'),
    directories: Object.fromEntries(directories.map(({ name }) => [name, options.string(name)])),
    umask: typeof umask === 'number' ? umask : 'preserve',
    strip: binaryEntry(run, 'host', 'strip') ?? (isCross(run) ? undefined : ['strip']),
  };
}

type Unowned<T> = T extends unknown ? Omit<T, 'subproject'> : never;

/** Meson's install functions return an object without methods, which scripts may assign. */
function add(context: Context, entries: readonly Unowned<InstallEntry>[]): MesonObject {
  const { subproject } = context.project;
  for (const entry of entries) context.run.state.get(installEntries).push({ ...entry, subproject });
  return { type: 'install_entry' };
}

/** `destinationOf` gets each name as it was written, with its directories. */
function addFiles(
  context: Context,
  sources: readonly (string | File)[],
  common: Pick<InstalledFile, 'group' | 'mode' | 'tag' | 'followSymlinks'>,
  destinationOf: (name: string, index: number) => string,
): MesonObject {
  const entries = sources.map((source, index) => {
    const file = toFile(context, source);
    const name = isAbsolutePath(file.path) ? file.path : writtenName(file);
    return {
      kind: 'file',
      ...common,
      source: pathOf(context.run, file),
      destination: destinationOf(name, index),
    } as const;
  });
  return add(context, entries);
}

function directoryOption(context: Context, name: string): string {
  return optionsOf(context.run).string(name);
}

const FOLLOW_SYMLINKS = kw(t.bool, { since: '1.3.0' });
const TAG = kw(t.str, { since: '0.60.0' });

const installData = defineFunction(
  'install_data',
  {
    summary: 'Installs files, by default in a folder of `datadir` that is named after the project.',
    effect: 'state',
    rest: NAMED_FILE,
    keywords: {
      follow_symlinks: FOLLOW_SYMLINKS,
      install_dir: t.str,
      install_mode: kw(installModeType, { since: '0.38.0' }),
      install_tag: TAG,
      preserve_path: kw(t.bool, { default: false, since: '0.64.0' }),
      rename: kw(t.list(t.str), { since: '0.46.0' }),
      sources: t.list(NAMED_FILE),
    },
  },
  (args, context) => {
    const sources = [...args.rest, ...args.sources];
    if (args.rename.length > 0 && args.rename.length !== sources.length) {
      fail(`rename has ${args.rename.length} names for ${sources.length} sources`, { remedy: 'Give one for each.' });
    }
    const directory =
      args.install_dir || joinPath(directoryOption(context, 'datadir'), projectInfo(context.project).name);
    const common = {
      mode: fileMode(context, args.install_mode),
      tag: args.install_tag,
      followSymlinks: args.follow_symlinks,
    };
    return addFiles(context, sources, { group: 'data', ...common }, (name, index) => {
      const folder = args.preserve_path && name.includes('/') ? joinPath(directory, posix.dirname(name)) : directory;
      return joinPath(folder, args.rename[index] ?? posix.basename(name));
    });
  },
);

const installHeaders = defineFunction(
  'install_headers',
  {
    summary: 'Installs headers, by default in `includedir`.',
    effect: 'state',
    rest: NAMED_FILE,
    keywords: {
      follow_symlinks: FOLLOW_SYMLINKS,
      install_dir: t.str,
      install_mode: kw(installModeType, { since: '0.47.0' }),
      preserve_path: kw(t.bool, { default: false, since: '0.63.0' }),
      subdir: t.str,
    },
  },
  (args, context) => {
    const { install_dir: chosen, subdir } = args;
    if (chosen !== undefined && subdir !== undefined) {
      fail('install_headers cannot take both install_dir and subdir', { remedy: 'Put the whole path in install_dir.' });
    }
    if (subdir && isAbsolutePath(subdir)) context.warn('subdir is an absolute path', { remedy: 'Use install_dir.' });
    if (chosen !== undefined && args.preserve_path)
      context.warn('with install_dir, preserve_path has no effect in Meson');
    const directory = chosen ?? joinPath(directoryOption(context, 'includedir'), subdir ?? '');
    const common = { mode: fileMode(context, args.install_mode), tag: 'devel', followSymlinks: args.follow_symlinks };
    return addFiles(context, args.rest, { group: 'headers', ...common }, (name) =>
      joinPath(directory, args.preserve_path && chosen === undefined ? name : posix.basename(name)),
    );
  },
);

const installMan = defineFunction(
  'install_man',
  {
    summary: 'Installs manual pages in the section that their extension names.',
    effect: 'state',
    rest: NAMED_FILE,
    keywords: {
      install_dir: t.str,
      install_mode: kw(installModeType, { since: '0.47.0' }),
      locale: kw(t.str, { since: '0.58.0' }),
    },
  },
  ({ rest, install_dir, install_mode, locale = '' }, context) =>
    addFiles(context, rest, { group: 'man', tag: 'man', mode: fileMode(context, install_mode) }, (name) => {
      const section = /\.([1-9])$/.exec(name)?.[1];
      if (!section) fail(`the manual page ${name} does not end in a section number`, { remedy: 'End it in .1 to .9.' });
      const directory = install_dir ?? joinPath(joinPath(directoryOption(context, 'mandir'), locale), `man${section}`);
      return joinPath(directory, posix.basename(locale ? name.replaceAll(`.${locale}`, '') : name));
    }),
);

const installSubdir = defineFunction(
  'install_subdir',
  {
    summary: 'Installs a directory of the source tree with all that it holds.',
    effect: 'state',
    positional: { subdir_name: t.str },
    keywords: {
      exclude_directories: kw(t.list(t.str), { since: '0.42.0' }),
      exclude_files: kw(t.list(t.str), { since: '0.42.0' }),
      follow_symlinks: FOLLOW_SYMLINKS,
      install_dir: kw(t.str, { required: true }),
      install_mode: kw(installModeType, { since: '0.38.0' }),
      install_tag: TAG,
      strip_directory: kw(t.bool, { default: false }),
    },
  },
  (args, context) => {
    const absolute = [...args.exclude_files, ...args.exclude_directories].find(isAbsolutePath);
    if (absolute)
      fail(`the excluded path ${absolute} cannot be absolute`, { remedy: `Start it inside ${args.subdir_name}.` });
    const source = joinPath(context.sourceDir, args.subdir_name).replace(/(?<=.)\/+$/, '');
    if (listDirectory(source).length === 0) {
      context.deprecatedIn('0.60.0', 'install_subdir of an empty directory', 'Use install_emptydir.');
    }
    return add(context, [
      {
        kind: 'tree',
        source,
        destination: joinPath(args.install_dir, args.strip_directory ? '' : posix.basename(source)),
        excludeFiles: args.exclude_files,
        excludeDirectories: args.exclude_directories,
        mode: fileMode(context, args.install_mode),
        followSymlinks: args.follow_symlinks,
        tag: args.install_tag,
      },
    ]);
  },
);

const installEmptydir = defineFunction(
  'install_emptydir',
  {
    summary: 'Makes directories when installing.',
    effect: 'state',
    since: '0.60.0',
    rest: t.str,
    restAtLeast: 1,
    keywords: { install_mode: installModeType, install_tag: kw(t.str, { since: '0.62.0' }) },
  },
  ({ rest, install_mode, install_tag: tag }, context) => {
    const mode = parseInstallMode(install_mode);
    return add(
      context,
      rest.map((destination) => ({ kind: 'directory', destination, mode, tag })),
    );
  },
);

const installSymlink = defineFunction(
  'install_symlink',
  {
    summary: 'Makes a symbolic link when installing.',
    effect: 'state',
    since: '0.61.0',
    positional: { link_name: t.str },
    keywords: {
      install_dir: kw(t.str, { required: true }),
      install_tag: t.str,
      pointing_to: kw(t.str, { required: true }),
    },
  },
  ({ link_name: name, install_dir, install_tag: tag, pointing_to: pointingTo }, context) => {
    if (name.includes('/')) {
      fail(`the link name "${name}" holds a path separator`, { remedy: 'Move its directory to install_dir.' });
    }
    return add(context, [{ kind: 'symlink', destination: joinPath(install_dir, name), pointingTo, tag }]);
  },
);

const addInstallScript = defineMethod(
  t.object('meson'),
  'add_install_script',
  {
    summary: 'Runs a program at the end of installing.',
    effect: 'state',
    positional: { script: t.or(t.str, t.object<File | Executable | Program>('file', 'executable', 'program')) },
    rest: t.or(t.str, FILE, LINKABLE, PROGRAM),
    keywords: {
      dry_run: kw(t.bool, { default: false, since: '1.1.0' }),
      install_tag: TAG,
      skip_if_destdir: kw(t.bool, { default: false, since: '0.57.0' }),
    },
  },
  async (_meson, args, context) => {
    if ([args.script, ...args.rest].some((word) => typeof word !== 'string')) {
      context.newIn('0.55.0', 'an object in the command of an install script');
    }
    const program = await runnableWords(context, args.script);
    add(context, [
      {
        kind: 'script',
        command: [...program, ...args.rest.flatMap((word) => deferredWords(context, word))],
        skipIfDestdir: args.skip_if_destdir,
        runsInDryRun: args.dry_run,
        tag: args.install_tag,
      },
    ]);
  },
);

export const installBuiltins: readonly Builtin[] = [
  installData,
  installHeaders,
  installMan,
  installSubdir,
  installEmptydir,
  installSymlink,
  addInstallScript,
];
