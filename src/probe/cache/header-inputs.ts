/**
 * What a compile depends on: each header that it read, and each place where it can have looked for one. The names come
 * from the text of the files, since a compiler lists neither what it missed nor what it skipped as read before.
 */
import { readBytes, realPath } from '../../host/files.ts';
import { basename, dirname, isAbsolute } from '../../host/paths.ts';
import { type IncludedName, includedNames } from './included-names.ts';
import { content, type Input, type Stamps } from './stamps.ts';

interface HeaderSearch {
  /** Absolute; those that do not exist too. */
  readonly directories: readonly string[];
  readonly frameworkDirs: readonly string[];
}

interface HeaderUse {
  /** The text of the source, and of the flags, whose macros are part of it. */
  readonly source: string;
  /** The source's own file, if it is one of the user's. */
  readonly file: string | undefined;
  readonly read: readonly string[];
  /** The names of `-include` flags. */
  readonly forced: readonly string[];
  /** Where the compiler ran, unless that is a scratch folder. */
  readonly cwd: string | undefined;
}

/** GCC reads this before each source, and lists it nowhere. */
const PREDEFINED = 'stdc-predef.h';
const PRECOMPILED_ENDINGS = ['.gch', '.pch'];

export class HeaderInputs {
  readonly #stamps: Stamps;
  readonly #names = new Map<string, IncludedName[] | undefined>();
  readonly #bySearch = new Map<string, Map<string, Input[] | undefined>>();

  constructor(stamps: Stamps) {
    this.#stamps = stamps;
  }

  /** Undefined if they cannot all be known. */
  of(search: HeaderSearch, { source, file, read, forced, cwd }: HeaderUse): Input[] | undefined {
    const own = includedNames(source);
    // From a scratch folder, such a name leads into the build directory.
    const climbs = (name: string): boolean => !isAbsolute(name) && name.includes('..');
    if (!own || own.some(({ name }) => climbs(name)) || forced.some(climbs)) return undefined;
    const ownPlaces = own.map((included) => this.#places(search, included, file && dirname(file)));
    const forcedPlaces = forced.map((name) => this.#places(search, { name, quoted: true }, cwd));
    // Only the first header can be a precompiled one, whose own inputs nothing shows.
    const precompiled = [...(ownPlaces[0] ?? []), ...forcedPlaces.flat()].flatMap((path) =>
      PRECOMPILED_ENDINGS.map((ending) => path + ending),
    );
    if (precompiled.some((path) => this.#stamps.exists(path))) return undefined;

    const implicit = [...forcedPlaces.flat(), ...this.#places(search, { name: PREDEFINED, quoted: false })];
    const inputs = [...ownPlaces.flat(), ...implicit, ...precompiled].map((path) => this.#stamps.lookup(path));
    const key = JSON.stringify(search);
    const known = this.#bySearch.get(key) ?? new Map<string, Input[] | undefined>();
    this.#bySearch.set(key, known);
    for (const header of [...(file ? [file] : []), ...read, ...this.#reachable(search, implicit)]) {
      if (!known.has(header) || this.#stamps.isVolatile(content(header)))
        known.set(header, this.#ofHeader(search, header));
      const more = known.get(header);
      if (!more) return undefined;
      inputs.push(...more);
    }
    return inputs;
  }

  /** The files among these, and all that they could include. */
  #reachable(search: HeaderSearch, paths: readonly string[]): Set<string> {
    const found = new Set(paths.filter((path) => this.#stamps.exists(path)));
    for (const path of found) {
      const places = (this.#namesIn(path) ?? []).flatMap((included) => this.#places(search, included, dirname(path)));
      // With its `..` resolved, a header that includes itself by such a name is met only once.
      for (const place of places) if (this.#stamps.exists(place)) found.add(withoutDetour(place));
    }
    return found;
  }

  #namesIn(path: string): IncludedName[] | undefined {
    if (!this.#names.has(path) || this.#stamps.isVolatile(content(path))) {
      const bytes = readBytes(path);
      this.#names.set(path, bytes && includedNames(bytes.toString('latin1'), 'latin1'));
    }
    return this.#names.get(path);
  }

  #ofHeader(search: HeaderSearch, path: string): Input[] | undefined {
    const places = this.#namesIn(path)?.flatMap((included) => this.#places(search, included, dirname(path)));
    return places && [content(path), ...places.map((place) => this.#stamps.lookup(place))];
  }

  #places({ directories, frameworkDirs }: HeaderSearch, { name, quoted }: IncludedName, beside?: string): string[] {
    if (isAbsolute(name)) return [name];
    return [
      ...(quoted && beside ? [`${beside}/${name}`] : []),
      ...directories.map((directory) => `${directory}/${name}`),
      ...frameworkDirs.map((directory) => `${directory}/${name.replace('/', '.framework/Headers/')}`),
    ];
  }
}

function withoutDetour(path: string): string {
  return /\/\.\.?\//.test(path) ? `${realPath(dirname(path))}/${basename(path)}` : path;
}
