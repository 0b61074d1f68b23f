/** The flags with which a program or shared library is linked. */

import { joinPath } from '../../graph/files.ts';
import { linkLine } from '../../graph/linking.ts';
import { generatedFiles } from '../../graph/objects.ts';
import { fileKind } from '../../graph/suffixes.ts';
import {
  type Executable,
  isBuildTarget,
  type Linkable,
  listOption,
  outputPath,
  privateDir,
  type SharedLibrary,
} from '../../graph/targets.ts';
import { isWindowsLike } from '../../graph/toolchains.ts';
import { ArgumentList } from '../../probe/argument-list.ts';
import { allowUndefinedInLibraries, groupLibraries, isAppleLinker } from '../../probe/arguments.ts';
import type { Compiler } from '../../probe/types.ts';
import type { Layout } from '../layout.ts';
import { memo } from '../memo.ts';
import { picFlags } from './compile.ts';
import { type LinkerDialect, linkerDialect, subsystemFlag } from './linkers.ts';
import { instrumentationFlags, ltoFlags, usesBitcode, usesLibcxx, when } from './options.ts';
import { buildRunPaths } from './run-paths.ts';

export type Linked = Executable | SharedLibrary;

export function importLibraryPath(target: Linked): string | undefined {
  return target.importLibrary && joinPath(target.outputDir, target.importLibrary);
}

/** What stands for a library on a link line. A program that exports symbols needs no mention outside Windows. */
function linkedFiles(library: Linkable): string[] {
  if (!isBuildTarget(library) || library.type === 'static_library') return [outputPath(library)];
  const imports = importLibraryPath(library);
  return imports ? [imports] : when(library.type !== 'executable', outputPath(library));
}

/** Libraries that custom targets among its sources make. */
export function generatedLibraries(target: Linked): string[] {
  const custom = target.generated.filter((source) => source.type === 'custom_target');
  return generatedFiles(target, custom)
    .map((file) => file.path)
    .filter((path) => fileKind(path) === 'library');
}

function linkTimeOptimization(target: Linked, compiler: Compiler, dialect: LinkerDialect): string[] {
  const { options } = target.settings;
  if (!options.get('b_lto')) return [];
  const threads = Number(options.get('b_lto_threads'));
  const clang = compiler.id === 'clang';
  const cache = String(options.get('b_thinlto_cache_dir') || 'meson-private/thinlto-cache');
  return [
    ...when(options.get('werror'), '-Werror'),
    ...ltoFlags(compiler, options),
    ...when(
      clang && options.get('b_lto_mode') === 'thin' && options.get('b_thinlto_cache'),
      dialect.thinLtoCache(cache),
    ),
    ...when(clang && threads > 0, `-flto-jobs=${threads}`),
    ...when(isAppleLinker(compiler), `-Wl,-object_path_lto,${privateDir(target)}/lto.o`),
  ];
}

function baseFlags(target: Linked, compiler: Compiler, dialect: LinkerDialect): string[] {
  const { options, withoutStdlib } = target.settings;
  const isModule = target.type === 'shared_module';
  const undefinedSymbols =
    options.get('b_lundef') && !isModule ? dialect.noUndefined : allowUndefinedInLibraries(compiler);
  const usual = [...(options.get('b_asneeded') ? dialect.asNeeded : []), ...dialect.always, ...undefinedSymbols];
  return [
    ...linkTimeOptimization(target, compiler, dialect),
    ...instrumentationFlags(compiler, options, 'link'),
    ...(usesBitcode(compiler, options) && !isModule ? ['-Wl,-bitcode_bundle'] : usual),
    ...when(withoutStdlib.includes(compiler.language), '-nostdlib'),
    ...(options.get('optimization') === '3' ? dialect.optimize : []),
  ];
}

export class LinkFlags {
  readonly #layout: Layout;
  /** A module that something links against needs a soname, like any library. */
  readonly #linked: ReadonlySet<Linkable>;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#linked = new Set(layout.graph.targets.flatMap((target) => (isBuildTarget(target) ? target.linkWith : [])));
  }

  #dialect(target: Linked): LinkerDialect {
    return linkerDialect(this.#layout.compiler(target, target.linkLanguage), this.#layout.machine(target));
  }

  readonly runPaths = memo((target: Linked) => buildRunPaths(this.#layout, target, this.#dialect(target).origin));

  #kindFlags(target: Linked, dialect: LinkerDialect): string[] {
    const machine = this.#layout.machine(target);
    const imports = importLibraryPath(target);
    const windows = [
      ...(target.moduleDefinitions && isWindowsLike(machine) ? [this.#layout.file(target.moduleDefinitions)] : []),
      ...when(imports, `-Wl,--out-implib=${imports}`),
    ];
    if (target.type === 'executable') {
      return [
        ...(target.exportDynamic ? dialect.exportDynamic : []),
        ...windows,
        ...(target.positionIndependent ? dialect.pie : []),
      ];
    }
    const isLibrary = target.type === 'shared_library';
    return [
      ...(isLibrary ? dialect.sharedLibrary : dialect.sharedModule),
      ...picFlags(machine),
      ...(isLibrary || this.#linked.has(target) ? dialect.identity(target) : []),
      ...windows,
    ];
  }

  #cppRuntime(target: Linked): string[] {
    if (!target.runtimes.includes('cpp')) return [];
    const compiler = this.#layout.compiler(target, 'cpp');
    const directories = target.linkLanguage === 'cpp' ? [] : compiler.libraryDirs.map((directory) => `-L${directory}`);
    return [...directories, usesLibcxx(compiler, target.settings.options) ? '-lc++' : '-lstdc++'];
  }

  /** All that follows the objects. */
  readonly of = memo((target: Linked): readonly string[] => {
    const { settings, linkLanguage: language } = target;
    const compiler = this.#layout.compiler(target, language);
    const dialect = this.#dialect(target);
    const libraries = linkLine(target);
    const runPaths = this.runPaths(target);
    const list = new ArgumentList()
      .add(baseFlags(target, compiler, dialect))
      .add(this.#layout.graph.toolchains[target.machine].linkerArgs[language])
      .add(this.#kindFlags(target, dialect));
    if (target.linkWhole.length > 0) list.add(dialect.wholeArchives(target.linkWhole.map(outputPath)));
    list.add(settings.linkArgs[language]).add(listOption(settings.options, `${language}_link_args`));
    if (dialect.origin && (runPaths.length > 0 || target.installRpath))
      list.add(dialect.runPaths(runPaths, target.installRpath));
    list.add(libraries.flatMap(linkedFiles)).add(target.linkArgs);
    // An archive cannot record what it needs, so its dependencies are linked here.
    for (const owner of [target, ...libraries.filter((library) => library.type === 'static_library')]) {
      for (const { linkArgs } of owner.dependencies) if (linkArgs.length > 0) list.addLibraries(linkArgs);
    }
    if (isWindowsLike(this.#layout.machine(target))) {
      if (target.type === 'executable') list.add([subsystemFlag(target, compiler)]);
      list.add(listOption(settings.options, `${language}_winlibs`));
    }
    return groupLibraries(compiler, list.add(generatedLibraries(target)).add(this.#cppRuntime(target)).toArray());
  });
}
