import { builtFile, type File, parentPath, sourceFile } from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { fileKind, LANGUAGES } from '../../graph/suffixes.ts';
import {
  type BuildTarget,
  type CompiledTarget,
  type Executable,
  isBuildTarget,
  outputNames,
  outputPath,
  type SharedLibrary,
  type Source,
  type StaticLibrary,
} from '../../graph/targets.ts';
import { isApple, isWindowsLike, type PerLanguage } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Language } from '../../probe/types.ts';
import { toAnyProjectsFile, toExpectedFile } from '../functions/files.ts';
import { parseInstallMode } from '../functions/install-mode.ts';
import type { Context } from '../interpreter/context.ts';
import { projectCompilers } from '../machines/compilers.ts';
import { isCross, machineInfo } from '../machines/machines.ts';
import { toSettings } from '../options/keyword.ts';
import { Contents } from './contents.ts';
import { toIncludeDirectories } from './includes.ts';
import type { TargetArguments } from './keywords.ts';
import { resolveLinks } from './links.ts';
import { archiveName, executableName, type NameRequest, sharedLibraryNames } from './naming.ts';
import { addTarget, identify } from './registry.ts';
import { buildSettings } from './settings.ts';
import { toSources } from './sources.ts';
import { standardLibrary } from './standard-library.ts';

type Kind = BuildTarget['type'];
type GivenSources = TargetArguments['sources'];
type Common = Omit<CompiledTarget, 'outputs' | 'positionIndependent'>;

const ID_SUFFIXES = { executable: '@exe', static_library: '@sta', shared_library: '@sha', shared_module: '@sha' };

function gather(context: Context, sources: GivenSources, args: TargetArguments): Contents {
  const contents = new Contents();
  const usable = toSources(context, [...sources, ...args.sources]).filter((source): source is Source => {
    if (source.type === 'structured_sources') {
      if (!source.empty) fail('structured sources are only for Rust, which tsconfigure does not build');
      return false;
    }
    const misplaced = isBuildTarget(source) || source.type === 'both_libraries' || source.type === 'extracted_objects';
    if (misplaced) context.warn(`a ${source.type} is no source`, { remedy: 'Pass it in link_with or objects.' });
    return !misplaced;
  });
  contents.addSources(usable);
  for (const entry of toSources(context, args.objects, toExpectedFile)) {
    if (entry.type === 'file' || entry.type === 'extracted_objects') {
      contents.objects.push(entry);
      continue;
    }
    const other = outputNames(entry).find((name) => fileKind(name) !== 'object');
    if (other) fail(`the generated file ${other} in objects is not an object file`);
    contents.addSources([entry]);
  }
  contents.extraFiles.push(...toSources<File>(context, args.extra_files));
  contents.includeDirectories.push(...toIncludeDirectories(context, args.include_directories));
  contents.linkWith.push(...args.link_with);
  contents.linkWhole.push(...args.link_whole);
  contents.addDependencies(args.dependencies);
  return contents;
}

function precompiledHeaders(context: Context, args: TargetArguments): PerLanguage<File> {
  const headers: Partial<Record<Language, File>> = {};
  for (const language of ['c', 'cpp'] as const) {
    const names = args[`${language}_pch`];
    if (names.length === 0) continue;
    // The second file is a source that only Visual Studio needs.
    const [header, ...more] = names.filter((name) => fileKind(name) === 'header');
    if (header === undefined || more.length > 0 || names.length > 2) {
      fail(`${language}_pch takes a header, or a header and its source`);
    }
    if (names.some((name) => parentPath(name) !== parentPath(header))) {
      fail(`the header and the source of ${language}_pch lie in different folders`);
    }
    for (const name of names) toAnyProjectsFile(context, name);
    headers[language] = sourceFile(context.subdir, header);
  }
  return headers;
}

function compileArguments(kind: Kind, args: TargetArguments): PerLanguage<readonly string[]> {
  const variant = kind === 'static_library' ? 'static' : kind === 'shared_library' ? 'shared' : undefined;
  const all: Partial<Record<Language, readonly string[]>> = {};
  for (const language of LANGUAGES) {
    const own = [...args[`${language}_args`], ...((variant && args[`${language}_${variant}_args`]) ?? [])];
    if (own.length > 0) all[language] = own;
  }
  return all;
}

function installOf(args: TargetArguments): Common['install'] {
  const mode = parseInstallMode(args.install_mode);
  if (!args.install) return undefined;
  for (const keyword of ['install_dir', 'install_tag'] as const) {
    if (args[keyword].length > 1) fail(`${keyword} has ${args[keyword].length} entries, but the target has 1 output`);
  }
  return { directories: [args.install_dir[0] ?? true], tags: [args.install_tag[0] || undefined], mode };
}

function describe(context: Context, kind: Kind, name: string, sources: GivenSources, args: TargetArguments): Common {
  const machine = args.native ? 'build' : 'host';
  if (args.install && args.native && isCross(context.run)) fail('a cross build installs nothing that has native: true');
  const compilers = projectCompilers(context, machine);
  const available = LANGUAGES.filter((language) => compilers[language]);
  const chosenLinker = available.find((language) => language === args.link_language);
  if (args.link_language && !chosenLinker) {
    fail(`link_language needs the ${args.link_language} compiler, which is not part of the project`);
  }

  const contents = gather(context, sources, args);
  const used = contents.languages(available, machine);
  for (const language of used) {
    const replacement = standardLibrary(context.run, machine, language);
    if (replacement) contents.addDependencies([replacement]);
  }
  const links = resolveLinks(context, { type: kind, name, machine, installed: args.install }, contents);
  for (const library of [...links.linkWith, ...links.linkWhole]) {
    for (const language of isBuildTarget(library) ? library.languages : []) used.add(language);
  }
  if (used.size === 0) {
    used.add(chosenLinker ?? available[0] ?? fail(`there is no ${machine} machine compiler for "${name}"`));
  }
  const languages = LANGUAGES.filter((language) => used.has(language));
  const linkable = (it: Language) => used.has(it) || contents.dependencies.some(({ language }) => language === it);
  const linkLanguage = chosenLinker ?? LANGUAGES.findLast(linkable) ?? 'c';
  const known = LANGUAGES.filter((it) => compilers[it] || used.has(it) || it === linkLanguage);
  const idSuffix = (args.name_suffix ? `.${args.name_suffix}` : '') + ID_SUFFIXES[kind];
  return {
    ...identify(context, name, idSuffix, args.build_subdir),
    buildByDefault: args.build_by_default || args.install,
    install: installOf(args),
    machine,
    settings: buildSettings(context, machine, known, toSettings(args.override_options, context)),
    languages,
    linkLanguage,
    runtimes: args.link_language ? [linkLanguage] : LANGUAGES.filter((it) => it !== linkLanguage && linkable(it)),
    objectSuffix: machineInfo(context.run, machine).system === 'windows' ? 'obj' : 'o',
    sources: contents.sources,
    generated: [...contents.generated],
    objects: [...contents.objects, ...links.objects],
    extraFiles: contents.extraFiles,
    includeDirectories: contents.includeDirectories,
    implicitIncludeDirectories: args.implicit_include_directories,
    dependencies: contents.dependencies,
    compileArgs: compileArguments(kind, args),
    precompiledHeaders: precompiledHeaders(context, args),
    symbolVisibility: args.gnu_symbol_visibility,
    linkArgs: args.link_args,
    linkWith: links.linkWith,
    linkWhole: links.linkWhole,
    linkDepends: toSources(context, args.link_depends, toAnyProjectsFile).map((entry) => chooseLibrary(entry)),
    buildRpath: args.build_rpath,
    installRpath: args.install_rpath,
  };
}

function wants(common: Common, request: NameRequest, what: 'pic' | 'pie'): boolean {
  const { machine, args } = request;
  if (what === 'pic' ? isApple(machine) || machine.system === 'windows' : machine.system === 'android') return true;
  const flags = [...(common.compileArgs.c ?? []), ...(common.compileArgs.cpp ?? [])];
  if (flags.includes(`-f${what}`) || flags.includes(`-f${what.toUpperCase()}`)) return true;
  return args[what] ?? common.settings.options.get(what === 'pic' ? 'b_staticpic' : 'b_pie') === true;
}

function moduleDefinitions(context: Context, { vs_module_defs: given }: TargetArguments): File | undefined {
  if (given === undefined) return undefined;
  if (typeof given === 'string' || given.type === 'file') return toAnyProjectsFile(context, given);
  return builtFile('', outputPath(given));
}

const SUBSYSTEM =
  /^(boot_application|console|efi_(application|boot_service_driver|rom|runtime_driver)|native|posix|windows)(,\d+(\.\d+)?)?$/;

function executable(context: Context, common: Common, request: NameRequest): Executable {
  const { args, name, machine } = request;
  if (args.gui_app !== undefined && args.win_subsystem !== undefined) {
    fail('give gui_app or win_subsystem, not both');
  }
  const windowsSubsystem = args.win_subsystem ?? (args.gui_app ? 'windows' : 'console');
  if (!SUBSYSTEM.test(windowsSubsystem)) fail(`"${windowsSubsystem}" is not a valid win_subsystem`);
  if (args.export_dynamic && args.implib === false) fail('implib must not be false when export_dynamic is true');
  const exportDynamic = Boolean(args.implib || args.export_dynamic);
  const importName = typeof args.implib === 'string' ? args.implib : `${name}.exe`;
  return {
    ...common,
    type: 'executable',
    outputs: [executableName(request)],
    positionIndependent: wants(common, request, 'pie') && 'pie',
    exportDynamic,
    windowsSubsystem,
    importLibrary: exportDynamic && isWindowsLike(machine) ? `lib${importName}.a` : undefined,
    moduleDefinitions: moduleDefinitions(context, args),
  };
}

/** Describes a target without adding it to the build. */
export function makeBuildTarget<K extends Kind>(
  context: Context,
  kind: K,
  name: string,
  sources: GivenSources,
  args: TargetArguments,
): K extends 'executable' ? Executable : K extends 'static_library' ? StaticLibrary : SharedLibrary;
export function makeBuildTarget(
  context: Context,
  kind: Kind,
  name: string,
  sources: GivenSources,
  args: TargetArguments,
): BuildTarget {
  const common = describe(context, kind, name, sources, args);
  const machine = machineInfo(context.run, common.machine);
  const request = { name, args, machine, platformNames: common.settings.options.get('namingscheme') === 'platform' };
  if (kind === 'executable') return executable(context, common, request);
  if (kind === 'static_library') {
    const positionIndependent = wants(common, request, 'pic') ? 'pic' : wants(common, request, 'pie') && 'pie';
    return {
      ...common,
      type: kind,
      outputs: [archiveName(request)],
      positionIndependent,
      prelink: args.prelink ?? false,
    };
  }
  return {
    ...common,
    ...sharedLibraryNames(request),
    type: kind,
    positionIndependent: 'pic',
    moduleDefinitions: moduleDefinitions(context, args),
  };
}

export function addBuildTarget(
  context: Context,
  kind: Kind,
  name: string,
  sources: GivenSources,
  args: TargetArguments,
): BuildTarget {
  return addTarget(context, makeBuildTarget(context, kind, name, sources, args));
}
