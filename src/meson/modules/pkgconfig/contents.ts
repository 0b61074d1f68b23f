/** Sorts what a library needs into the public and private fields of its `.pc` file. */
import { type Dependency, dependencyCompileArgs } from '../../../graph/dependencies.ts';
import { type IncludeDirectories, joinPath } from '../../../graph/files.ts';
import { chooseLibrary, isPrivateArchive } from '../../../graph/linking.ts';
import { fileKind } from '../../../graph/suffixes.ts';
import {
  type BothLibraries,
  type BuildTarget,
  isBuildTarget,
  isSharedLibrary,
  type Linkable,
  outputNames,
  outputPath,
  producer,
} from '../../../graph/targets.ts';
import { fail } from '../../../host/diagnostics.ts';
import type { DependencyValue } from '../../dependencies/dependency.ts';

export type Entry = string | Linkable | BothLibraries | DependencyValue;

/** A `.pc` file that was generated earlier. */
export interface Generated {
  readonly filebase: string;
}

/** One of the two halves: `Libs` and `Requires`, or their `.private` twins. */
export interface Half {
  libraries: (string | Linkable)[];
  requires: string[];
}

const CONSTRAINT = /^([^<>=!]*?)\s*([<>=!]=|[<>=])\s*(.*)$/;

export class PackageContents {
  readonly public: Half = { libraries: [], requires: [] };
  readonly private: Half = { libraries: [], requires: [] };
  compileArgs: string[] = [];
  /** Relative to both roots. Only the `-uninstalled.pc` file uses them. */
  readonly includeDirectories = new Set<string>();
  readonly #versions = new Map<string, Set<string>>();
  /** Archives whose objects are inside another library. */
  readonly #absorbed = new Set<Linkable>();
  readonly #generated: ReadonlyMap<string, Generated>;

  constructor(generated: ReadonlyMap<string, Generated>) {
    this.#generated = generated;
  }

  /** A library goes before the ones that it needs, which are met while it is added. */
  addLibraries(entries: readonly Entry[], half: Half): void {
    const added: Half = { libraries: [], requires: [] };
    const compileArgs: string[] = [];
    for (const entry of entries) {
      if (typeof entry === 'string') added.libraries.push(entry);
      else if (entry.type !== 'dependency') this.#addLibrary(chooseLibrary(entry), half, added);
      else if (entry.found && entry.name !== 'valgrind') compileArgs.push(...this.#addDependency(entry, half, added));
    }
    half.libraries.unshift(...added.libraries);
    half.requires.push(...added.requires);
    if (half === this.public) this.compileArgs.push(...compileArgs);
  }

  addRequirements(entries: readonly Entry[], half: Half): void {
    half.requires.push(...entries.flatMap((entry) => this.#packagesOf(entry)));
  }

  /** Keeps the first mention of each package and library, public before private. */
  removeRepeats(): void {
    const seen = new Set<string | Linkable>(this.#absorbed);
    const isNew = (item: string | Linkable): boolean => seen.size < seen.add(item).size;
    // Other flags, such as -framework, mean something only with their neighbours.
    const keep = (item: string | Linkable) =>
      (typeof item === 'string' && !/^-[lL]|^-pthread$/.test(item)) || isNew(item);
    for (const half of [this.public, this.private]) {
      half.requires = half.requires.filter(isNew);
      half.libraries = half.libraries.filter(keep);
    }
    this.compileArgs = [...new Set(this.compileArgs)];
  }

  /** The value of a `Requires` field. */
  requirements({ requires }: Half): string {
    const constrained = (name: string): string[] =>
      [...(this.#versions.get(name) ?? [])].sort().map((text) => `${name} ${text.replace(CONSTRAINT, '$2 $3')}`);
    return requires.flatMap((name) => (this.#versions.get(name)?.size ? constrained(name) : [name])).join(', ');
  }

  #require(name: string, versions: readonly string[]): string {
    const tidy = versions.map((version) => version.replace(CONSTRAINT, '$2$3'));
    this.#versions.set(name, new Set([...(this.#versions.get(name) ?? []), ...tidy]));
    return name;
  }

  /** Of `both_libraries()`, the half that matches the library being described. */
  #linkedBy(dependency: Dependency): Linkable[] {
    const [main] = this.public.libraries;
    const kind = typeof main === 'object' && main.type === 'static_library' ? 'static' : 'shared';
    return dependency.linkWith.map((library) => chooseLibrary(library, kind));
  }

  #packagesOf(entry: Entry): string[] {
    if (typeof entry === 'string') {
      const [, name = entry.trim(), operator, version] = CONSTRAINT.exec(entry.trim()) ?? [];
      if (operator && !name) fail(`the requirement "${entry}" is missing the name of a package`);
      return name ? [this.#require(name, operator ? [operator + version] : [])] : [];
    }
    if (entry.type === 'dependency') {
      if (!entry.found || (entry.kind !== 'internal' && entry.name === 'threads')) return [];
      if (entry.package) return [this.#require(entry.package.name, entry.package.wantedVersions)];
      if (entry.kind === 'internal') return this.#linkedBy(entry).flatMap((library) => this.#packagesOf(library));
    }
    const generated = entry.type !== 'dependency' && this.#generated.get(producer(chooseLibrary(entry)).id);
    if (generated) return [generated.filebase];
    const name = entry.type === 'dependency' ? entry.name : producer(chooseLibrary(entry)).name;
    return fail(`"${name}" cannot be in requires: it has no pkg-config file`, {
      remedy: 'Pass it in libraries, or generate its file first.',
    });
  }

  #addIncludes(all: readonly IncludeDirectories[]): void {
    for (const { subdir, directories } of all) {
      for (const directory of directories) this.includeDirectories.add(joinPath(subdir, directory));
    }
  }

  /** Returns the flags that its users must compile with. */
  #addDependency(dependency: DependencyValue, half: Half, added: Half): readonly string[] {
    if (dependency.package) {
      added.requires.push(...this.#packagesOf(dependency));
      return [];
    }
    if (dependency.objects.length > 0) fail('a dependency with objects cannot be described in a .pc file');
    added.libraries.push(...dependency.linkArgs);
    const whole = dependency.linkWhole.map((library) => chooseLibrary(library, 'static'));
    this.#addNeeds(this.#linkedBy(dependency), whole, half);
    this.addLibraries(dependency.dependencies, this.private);
    this.#addIncludes(dependency.includeDirectories);
    return dependencyCompileArgs(dependency);
  }

  #addLibrary(library: Linkable, half: Half, added: Half): void {
    const generated = this.#generated.get(producer(library).id);
    if (generated) {
      added.requires.push(generated.filebase);
      return;
    }
    if (
      isBuildTarget(library)
        ? library.type === 'executable'
        : outputNames(library).length !== 1 || fileKind(outputPath(library)) !== 'library'
    ) {
      fail(`"${producer(library).name}" is not a library`);
    }
    added.libraries.push(library);
    if (!isBuildTarget(library)) return;
    this.#addIncludes(library.includeDirectories);
    this.includeDirectories.add(library.subdir);
    // The users of a shared library do not link what it needs; those of a static one must.
    if (library.type === 'static_library') this.#addNeedsOf(library, half);
    else if (isSharedLibrary(library) && !library.onlyShared) this.#addNeedsOf(library, this.private);
  }

  #addNeedsOf(library: BuildTarget, half: Half): void {
    this.#addNeeds(library.linkWith, library.linkWhole, half);
    const flagsOnly = (dependency: Dependency): Dependency =>
      dependency.kind === 'internal' ? { ...dependency, ...NOTHING_BUILT } : dependency;
    this.addLibraries(library.dependencies.map(flagsOnly), half);
  }

  #addNeeds(linked: readonly Linkable[], whole: readonly Linkable[], half: Half): void {
    const absorb = (archive: Linkable): void => {
      this.#absorbed.add(archive);
      if (isBuildTarget(archive)) this.#addNeedsOf(archive, half);
    };
    for (const library of linked) {
      if (isPrivateArchive(library)) absorb(library);
      else this.addLibraries([library], half);
    }
    whole.forEach(absorb);
  }
}

/** A target has already taken these over from its dependencies. */
const NOTHING_BUILT = { linkWith: [], linkWhole: [], objects: [], dependencies: [], includeDirectories: [] } as const;
