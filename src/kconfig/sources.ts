import { fail, type Place } from '../host/diagnostics.ts';
import { LIMITS } from '../host/limits.ts';
import { dirname, resolve } from '../host/paths.ts';
import { parseKconfig } from './parser.ts';
import type { Statement } from './syntax.ts';

/** A file with all that it includes. */
export interface Expansion {
  readonly statements: readonly Exclude<Statement, { kind: 'source' }>[];
  readonly files: readonly string[];
}

/** Reads and parses each file once, however many targets use it. */
export class KconfigSources {
  /** Every file that was read, by absolute path. */
  readonly texts: Map<string, string>;
  readonly #read: (path: string) => string | undefined;
  readonly #expansions = new Map<string, Expansion>();

  constructor(read: (path: string) => string | undefined, texts = new Map<string, string>()) {
    this.#read = read;
    this.texts = texts;
  }

  expand(root: string): Expansion {
    const known = this.#expansions.get(root);
    if (known) return known;
    const statements: Expansion['statements'][number][] = [];
    const files = new Set<string>();
    const visit = (path: string, trail: readonly Place[]): void => {
      const place = trail.at(-1);
      if (trail.some(({ file }) => file === path)) {
        const notes = trail.slice(0, -1).map((step) => ({ message: 'included from here', place: step }));
        fail(`${path} includes itself`, { place, notes });
      }
      if (trail.length > LIMITS.includeDepth)
        fail(`files are included more than ${LIMITS.includeDepth} deep`, { place });
      if (files.has(path)) return;
      files.add(path);
      const text = this.texts.get(path) ?? this.#read(path) ?? fail(`there is no file ${path}`, { place });
      this.texts.set(path, text);
      for (const statement of parseKconfig(text, path)) {
        if (statement.kind !== 'source') statements.push(statement);
        else visit(resolve(dirname(path), statement.path), [...trail, statement.place]);
      }
    };
    visit(root, []);
    const expansion = { statements, files: [...files] };
    this.#expansions.set(root, expansion);
    return expansion;
  }
}
