/** `pkgconfig.generate()`. */

import { isAbsolutePath, isWithin, joinPath, relativePath } from '../../../graph/files.ts';
import { chooseLibrary } from '../../../graph/linking.ts';
import {
  type BothLibraries,
  type Linkable,
  producer,
  type SharedLibrary,
  type StaticLibrary,
} from '../../../graph/targets.ts';
import { fail } from '../../../host/diagnostics.ts';
import { dependencyType } from '../../dependencies/dependency.ts';
import { toVariables, variablesType } from '../../dependencies/variables.ts';
import { installSettings } from '../../functions/install.ts';
import { installEntries } from '../../functions/install-entries.ts';
import { projectInfo } from '../../functions/project-info.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Arguments, type Builtin, defineMethod, moduleType } from '../../interpreter/declare.ts';
import { kw, t } from '../../interpreter/types.ts';
import { machineInfo } from '../../machines/machines.ts';
import { optionsOf } from '../../options/of-run.ts';
import { LINKABLE } from '../../targets/types.ts';
import { type Generated, PackageContents } from './contents.ts';
import { escapeSpaces, packageText, variable } from './text.ts';

const entries = t.list(t.or(t.str, LINKABLE, dependencyType));
const strings = t.list(t.str);

const SIGNATURE = {
  summary:
    'Writes and installs a `.pc` file, and an `-uninstalled.pc` file for the build directory. `d_module_versions` concerns only D.',
  effect: 'state',
  optional: {
    library: t.object<StaticLibrary | SharedLibrary | BothLibraries>(
      'static_library',
      'shared_library',
      'shared_module',
      'both_libraries',
    ),
  },
  keywords: {
    name: t.str,
    description: t.str,
    filebase: t.str,
    version: t.str,
    url: kw(t.str, { default: '' }),
    license: kw(t.str, { default: '', since: '1.9.0' }),
    libraries: entries,
    libraries_private: entries,
    requires: entries,
    requires_private: entries,
    conflicts: strings,
    subdirs: strings,
    extra_cflags: kw(strings, { since: '0.42.0' }),
    install_dir: t.str,
    dataonly: kw(t.bool, { default: false, since: '0.54.0' }),
    variables: kw(variablesType, { since: '0.41.0' }),
    unescaped_variables: kw(variablesType, { since: '0.59.0' }),
    uninstalled_variables: kw(variablesType, { since: '0.54.0' }),
    unescaped_uninstalled_variables: kw(variablesType, { since: '0.59.0' }),
    d_module_versions: kw(t.list(t.or(t.str, t.int)), { since: '0.43.0' }),
  },
} as const;
type Given = Arguments<typeof SIGNATURE>;

/** By the id of the library that each describes. */
const generatedFiles = () => new Map<string, Generated>();

function gather(context: Context, args: Given): PackageContents {
  const forLibraries = (
    ['libraries', 'libraries_private', 'requires_private', 'extra_cflags', 'subdirs'] as const
  ).find((keyword) => args[keyword].length > 0);
  if (args.dataonly && forLibraries) fail(`dataonly cannot be combined with ${forLibraries}`);
  const contents = new PackageContents(context.run.state.get(generatedFiles));
  contents.addLibraries([...(args.library ? [args.library] : []), ...args.libraries], contents.public);
  contents.addLibraries(args.libraries_private, contents.private);
  contents.addRequirements(args.requires, contents.public);
  contents.addRequirements(args.requires_private, contents.private);
  contents.compileArgs.push(...args.extra_cflags);
  contents.removeRepeats();
  return contents;
}

function variablesOf(args: Given, kind: 'variables' | 'uninstalled_variables'): [string, string][] {
  const all: [string, string][] = [
    ...[...toVariables(args[kind])].map(([name, value]): [string, string] => [name, escapeSpaces(value)]),
    ...toVariables(args[`unescaped_${kind}`]),
  ];
  const reserved = args.dataonly ? undefined : all.find(([name]) => ['prefix', 'libdir', 'includedir'].includes(name));
  return reserved ? fail(`the variable "${reserved[0]}" is reserved`, { remedy: 'The generated file sets it.' }) : all;
}

const installedIn = (library: Linkable): string | boolean => producer(library).install?.directories[0] ?? true;

function installDirectory({ run }: Context, { install_dir: given, dataonly, library }: Given): string {
  if (given) return given;
  const options = optionsOf(run);
  const beside = library && installedIn(chooseLibrary(library));
  const bySystem = { freebsd: 'libdata', haiku: 'develop/lib' }[machineInfo(run, 'host').system];
  const parent = typeof beside === 'string' ? beside : (bySystem ?? options.string('libdir'));
  return joinPath(dataonly ? options.string('datadir') : parent, 'pkgconfig');
}

function relocatablePrefix(prefix: string, directory: string): string {
  if (isAbsolutePath(directory) && !isWithin(prefix, directory)) {
    fail(`with pkgconfig.relocatable, the .pc file cannot be installed outside the prefix, in ${directory}`);
  }
  return joinPath(variable('pcfiledir'), relativePath(joinPath(prefix, directory), prefix));
}

/** Later files name this one in place of its libraries. */
function remember(context: Context, { library }: Given, contents: PackageContents, filebase: string): void {
  const generated = context.run.state.get(generatedFiles);
  const main = library && chooseLibrary(library);
  if (main && generated.has(main.id)) context.warn(`a pkg-config file has already been generated for "${main.name}"`);
  for (const described of main ? [main] : contents.public.libraries) {
    const id = typeof described === 'string' ? undefined : producer(described).id;
    if (id !== undefined && !generated.has(id)) generated.set(id, { filebase });
  }
}

function generate(_module: unknown, args: Given, context: Context) {
  const { run } = context;
  const main = args.library && chooseLibrary(args.library);
  const project = projectInfo(context.project);
  const needed = (keyword: string): never =>
    fail(`without a library as first argument, the keyword argument ${keyword} is required`);
  if (args.name === '' || args.filebase === '') fail('name and filebase must not be empty');
  const name = args.name ?? main?.name ?? needed('name');
  const filebase = args.filebase ?? name;
  const contents = gather(context, args);
  const { prefix, directories } = installSettings(run);
  const common = {
    fields: {
      Name: name,
      Description: args.description ?? (main ? `${project.name}: ${main.name}` : needed('description')),
      URL: args.url,
      License: args.license,
      Version: args.version ?? project.version,
      Conflicts: args.conflicts.join(' '),
    },
    contents,
    dataOnly: args.dataonly,
    directories,
  };
  const directory = installDirectory(context, args);
  const { buildDir, outputs } = run.session;
  const source = `${buildDir}/meson-private/${filebase}.pc`;
  const installed = packageText({
    ...common,
    prefix: optionsOf(run).boolean('pkgconfig.relocatable') ? relocatablePrefix(prefix, directory) : prefix,
    variables: variablesOf(args, 'variables'),
    includeDirectories: (args.subdirs.length > 0 ? args.subdirs : ['.']).map((it) =>
      joinPath(variable('includedir'), it),
    ),
    directoryOf: installedIn,
  });
  const uninstalled = packageText({
    ...common,
    prefix: buildDir,
    sourceDir: run.request.sourceDir,
    variables: variablesOf(args, 'uninstalled_variables'),
    includeDirectories: [...contents.includeDirectories].flatMap((it) =>
      ['prefix', 'srcdir'].map((root) => joinPath(variable(root), it)),
    ),
    directoryOf: (library) => joinPath(buildDir, producer(library).outputDir),
  });
  outputs.write(source, installed);
  outputs.write(`meson-uninstalled/${filebase}-uninstalled.pc`, uninstalled);
  const destination = joinPath(directory, `${filebase}.pc`);
  const { subproject } = context.project;
  run.state.get(installEntries).push({ kind: 'file', group: 'data', source, destination, subproject, tag: 'devel' });
  remember(context, args, contents, filebase);
  return { type: 'install_entry' };
}

export const pkgconfigBuiltins: readonly Builtin[] = [
  defineMethod(moduleType('pkgconfig'), 'generate', SIGNATURE, generate),
];
