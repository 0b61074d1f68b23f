/** What a compile depends on: each header that it read, and each place where it looked for one. */
import { readBytes } from '../../host/files.ts';
import { dirname, isAbsolute } from '../../host/paths.ts';
import { content, type Input, type Stamps } from './stamps.ts';

/** Lookups that a list of the headers read does not reveal. */
const HIDDEN_LOOKUP =
  /#[ \t]*(?:include(?:_next)?|import)[ \t]*"([^"\n]+)"|(?<!define[ \t]+)__has_include(?:_next)?(?:__)?[ \t]*\([ \t]*(?:[<"]([^>"\n]+)|(\w))/g;
const UNTRACEABLE = /\.incbin\b|\.include\s+\\"|#\s*embed\b|__has_embed\b|__(?:DATE|TIME|TIMESTAMP)__/;
/** Such a name may be in quotes, and is then looked for beside its includer first. */
const COMPUTED_INCLUDE = /^[ \t]*#[ \t]*include[ \t]+\w/m;

interface HeaderSearch {
  /** Absolute; those that do not exist too. */
  readonly directories: readonly string[];
  readonly frameworkDirs: readonly string[];
}

interface HeaderUse {
  /** The text of a source that is no file of the user's. */
  readonly source: string;
  readonly read: readonly string[];
  /** Names that were looked for with or without success, such as the one that stopped the compile. */
  readonly sought: readonly string[];
}

/** Undefined if a name comes from a macro, and so cannot be known. */
function hiddenLookups(text: string): string[] | undefined {
  const matches = [...text.matchAll(HIDDEN_LOOKUP)];
  return matches.some((match) => match[3]) ? undefined : matches.map((match) => match[1] ?? match[2] ?? '');
}

/** The names under which a header can have been found. */
const namesOf = ({ directories }: HeaderSearch, path: string): string[] =>
  directories.flatMap((directory) => (path.startsWith(`${directory}/`) ? [path.slice(directory.length + 1)] : []));

export class HeaderInputs {
  readonly #stamps: Stamps;
  readonly #lookups = new Map<string, string[] | undefined>();
  readonly #computingIncludes = new Set<string>();
  readonly #bySearch = new Map<string, Map<string, Input[] | undefined>>();

  constructor(stamps: Stamps) {
    this.#stamps = stamps;
  }

  of(search: HeaderSearch, { source, read, sought }: HeaderUse): Input[] | undefined {
    const names = hiddenLookups(source);
    if (!names || UNTRACEABLE.test(source)) return undefined;
    const key = JSON.stringify(search);
    const known = this.#bySearch.get(key) ?? new Map<string, Input[] | undefined>();
    this.#bySearch.set(key, known);
    const inputs = [...names, ...sought].flatMap((name) => this.#places(search, name));
    for (const header of read) {
      if (!known.has(header) || this.#stamps.isVolatile(content(header)))
        known.set(header, this.#ofHeader(search, header));
      const more = known.get(header);
      if (!more) return undefined;
      inputs.push(...more);
    }
    for (const includer of read.filter((header) => this.#computingIncludes.has(header))) {
      for (const name of [...read.flatMap((header) => namesOf(search, header)), ...sought])
        inputs.push(this.#stamps.lookup(`${dirname(includer)}/${name}`));
    }
    return inputs;
  }

  #ofHeader(search: HeaderSearch, path: string): Input[] | undefined {
    if (!this.#lookups.has(path) || this.#stamps.isVolatile(content(path))) {
      const text = readBytes(path)?.toString('latin1');
      this.#lookups.set(path, text === undefined ? undefined : hiddenLookups(text));
      if (text && COMPUTED_INCLUDE.test(text)) this.#computingIncludes.add(path);
    }
    const lookups = this.#lookups.get(path);
    if (!lookups) return undefined;
    return [
      content(path),
      ...lookups.map((name) => this.#stamps.lookup(`${dirname(path)}/${name}`)),
      ...[...namesOf(search, path), ...lookups].flatMap((name) => this.#places(search, name)),
    ];
  }

  #places({ directories, frameworkDirs }: HeaderSearch, name: string): Input[] {
    if (isAbsolute(name)) return [content(name)];
    return [
      ...directories.map((directory) => `${directory}/${name}`),
      ...frameworkDirs.map((directory) => `${directory}/${name.replace('/', '.framework/Headers/')}`),
    ].map((path) => this.#stamps.lookup(path));
  }
}
