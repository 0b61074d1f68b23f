/** What a target is made of, once all that its dependencies bring has been added. */
import type { Dependency } from '../../graph/dependencies.ts';
import type { File, IncludeDirectories } from '../../graph/files.ts';
import { fileKind, foreignLanguage, LANGUAGES, languageOf } from '../../graph/suffixes.ts';
import {
  type BothLibraries,
  type ExtractedObjects,
  type Generated,
  type Linkable,
  outputNames,
  type Source,
} from '../../graph/targets.ts';
import type { Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Language } from '../../probe/types.ts';

const C_HEADER = 'any.h';
const samples = new WeakMap<Generated, readonly string[]>();

/** The outputs that can decide a language. Large projects give each target hundreds of C headers, which count as one. */
function samplesOf(source: Generated): readonly string[] {
  let names = samples.get(source);
  if (!names) {
    const telling = outputNames(source).filter((name) => fileKind(name) !== 'other');
    names = [...new Set(telling.map((name) => (name.endsWith('.h') ? C_HEADER : name)))];
    samples.set(source, names);
  }
  return names;
}

export class Contents {
  readonly sources: File[] = [];
  readonly generated = new Set<Generated>();
  readonly objects: (File | ExtractedObjects)[] = [];
  readonly extraFiles: File[] = [];
  readonly includeDirectories: IncludeDirectories[] = [];
  readonly dependencies: Dependency[] = [];
  readonly linkWith: (Linkable | BothLibraries)[] = [];
  readonly linkWhole: (Linkable | BothLibraries)[] = [];
  readonly #paths = { built: new Set<string>(), source: new Set<string>() };
  readonly #added = new Set<Dependency>();

  addSources(sources: readonly Source[]): void {
    for (const source of sources) {
      if (source.type !== 'file') {
        this.generated.add(source);
        continue;
      }
      const paths = source.built ? this.#paths.built : this.#paths.source;
      if (paths.size < paths.add(source.path).size) this.sources.push(source);
    }
  }

  addDependencies(dependencies: readonly Dependency[]): void {
    for (const dependency of dependencies) {
      if (!dependency.found || this.#added.has(dependency)) continue;
      this.#added.add(dependency);
      const { includeType } = dependency;
      this.addSources(dependency.sources);
      this.extraFiles.push(...dependency.extraFiles);
      for (const includes of dependency.includeDirectories) {
        this.includeDirectories.push(
          includeType === 'preserve' ? includes : { ...includes, system: includeType === 'system' },
        );
      }
      this.objects.push(...dependency.objects);
      this.linkWith.push(...dependency.linkWith);
      this.linkWhole.push(...dependency.linkWhole);
      if (dependency.kind !== 'internal' || dependency.compileArgs.length + dependency.linkArgs.length > 0) {
        this.dependencies.push(dependency);
      }
      this.addDependencies(dependency.dependencies);
    }
  }

  /** The languages that its own files need, out of those that the project has compilers for. */
  languages(available: readonly Language[], machine: Machine): Set<Language> {
    const used = new Set<Language>();
    const consider = (path: string): void => {
      const language = languageOf(path, available);
      if (language) used.add(language);
      else refuseIfSource(path, machine);
    };
    for (const source of this.sources) consider(source.path);
    for (const source of this.generated) {
      for (const name of samplesOf(source))
        if (name !== C_HEADER || !used.has(available[0] as Language)) consider(name);
    }
    for (const entry of this.objects) {
      if (entry.type === 'file' || entry.target.languages.every((language) => used.has(language))) continue;
      for (const { path } of entry.sources) {
        const language = fileKind(path) !== 'header' && languageOf(path, entry.target.languages);
        if (language) used.add(language);
      }
    }
    return used;
  }
}

function refuseIfSource(path: string, machine: Machine): void {
  const kind = fileKind(path);
  if (kind === 'foreign') {
    fail(`${path} is written in ${foreignLanguage(path)}, which tsconfigure does not build`, {
      remedy: 'It builds C, C++, Objective-C, Objective-C++ and their assembly.',
    });
  }
  if (kind !== 'source' && kind !== 'assembly') return;
  fail(`there is no ${machine} machine compiler for ${path}`, {
    remedy: `Add '${languageOf(path, LANGUAGES)}' to the languages in project(), or call add_languages().`,
  });
}
