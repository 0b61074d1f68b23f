/** What the scanner must know of all that the scanned targets use: flags, libraries, and other descriptions. */
import { type Dependency, dependencyCompileArgs } from '../../../graph/dependencies.ts';
import { joinPath } from '../../../graph/files.ts';
import { libraryDirectoriesOf } from '../../../graph/library-directories.ts';
import { chooseLibrary } from '../../../graph/linking.ts';
import {
  type BuildTarget,
  type CustomTarget,
  isBuildTarget,
  isSharedLibrary,
  type Output,
  type SharedLibrary,
  type Source,
} from '../../../graph/targets.ts';
import type { DependencyValue } from '../../dependencies/dependency.ts';
import { variableOf } from '../../dependencies/methods.ts';
import type { Context } from '../../interpreter/context.ts';
import { compilersOf } from '../../machines/compilers.ts';
import { rootsOf } from '../../state.ts';
import { includeFlags } from '../../targets/includes.ts';

/** The targets that make a `.gir` file. */
export const girTargets = new WeakSet<object>();

export const isGir = (source: Source | Output): source is CustomTarget => girTargets.has(source);

/** As Meson spells it: the root itself ends in a slash. */
export const folderIn = (root: string, folder: string): string => (folder ? joinPath(root, folder) : `${root}/`);

export const outputDirectory = ({ run }: Context, { outputDir }: BuildTarget | CustomTarget): string =>
  folderIn(run.session.buildDir, outputDir);

/** The scanner takes no run paths, and looks in its `-L` directories instead. */
export function searchFlags({ run }: Context, target: BuildTarget): string[] {
  const linker = compilersOf(run, target.machine)[target.linkLanguage];
  const directories = linker ? libraryDirectoriesOf(target, rootsOf(run), linker) : [];
  return directories.map((directory) => `-L${folderIn(run.session.buildDir, directory)}`);
}

export function libraryFlags(context: Context, library: BuildTarget): string[] {
  const own = `-L${outputDirectory(context, library)}`;
  return [...(isSharedLibrary(library) ? [own, ...searchFlags(context, library)] : []), `-l${library.name}`];
}

/** The target if it is one, and those that it reaches, the nearest first. */
function sharedLibrariesFrom(target: BuildTarget): SharedLibrary[] {
  const reached = new Set([target]);
  for (const { linkWith, linkWhole } of reached) {
    for (const library of [...linkWith, ...linkWhole].filter(isBuildTarget)) reached.add(library);
  }
  return [...reached].filter(isSharedLibrary);
}

/** A target keeps only the flags of a dependency that the project declared. */
const dependenciesOf = ({ dependencies }: BuildTarget): Dependency[] =>
  dependencies.map((dependency) =>
    dependency.kind === 'internal'
      ? { ...dependency, includeDirectories: [], sources: [], linkWith: [], dependencies: [], variables: new Map() }
      : dependency,
  );

/** Each set is in the order of first mention. */
export class Needs {
  readonly compileFlags = new Set<string>();
  readonly builtLibraryFlags = new Set<string>();
  readonly systemLibraryFlags = new Set<string>();
  /** Where other `.gir` files are: those of all dependencies, and those of the direct ones. */
  readonly girDirectories = new Set<string>();
  readonly directGirDirectories = new Set<string>();
  readonly depends = new Set<Output>();
  readonly #visited = new Set<Dependency>();
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async addTarget(target: BuildTarget): Promise<void> {
    const context = this.#context;
    this.depends.add(target);
    for (const library of sharedLibrariesFrom(target)) {
      this.depends.add(library);
      addAll(this.compileFlags, includeFlags(context, library.includeDirectories));
      for (const gir of library.generated.filter(isGir)) this.directGirDirectories.add(outputDirectory(context, gir));
    }
    for (const dependency of dependenciesOf(target)) await this.addDependency(dependency);
  }

  async addDependency(dependency: DependencyValue): Promise<void> {
    for (const gir of dependency.sources.filter(isGir)) {
      this.depends.add(gir);
      this.directGirDirectories.add(outputDirectory(this.#context, gir));
    }
    const directory = await variableOf(this.#context, dependency, 'girdir');
    if (directory) this.directGirDirectories.add(directory);
    await this.#visit(dependency);
  }

  async #visit(dependency: DependencyValue): Promise<void> {
    if (this.#visited.has(dependency)) return;
    this.#visited.add(dependency);
    const context = this.#context;
    const directory = await variableOf(context, dependency, 'girdir');
    if (directory) this.girDirectories.add(directory);
    addAll(this.compileFlags, dependencyCompileArgs(dependency));
    if (dependency.kind !== 'internal') {
      addAll(this.systemLibraryFlags, dependency.package?.rawLinkArgs ?? dependency.linkArgs);
      return;
    }
    addAll(this.compileFlags, includeFlags(context, dependency.includeDirectories));
    for (const library of dependency.linkWith.map((it) => chooseLibrary(it)).filter(isSharedLibrary)) {
      this.depends.add(library);
      addAll(this.builtLibraryFlags, libraryFlags(context, library));
      for (const used of dependenciesOf(library)) await this.#visit(used);
    }
    for (const nested of dependency.dependencies) await this.#visit(nested);
    for (const gir of dependency.sources.filter(isGir)) this.girDirectories.add(outputDirectory(context, gir));
  }
}

function addAll(set: Set<string>, words: readonly string[]): void {
  for (const word of words) set.add(word);
}
