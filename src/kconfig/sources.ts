import { fail, type Place } from '../host/diagnostics.ts';
import { LIMITS } from '../host/limits.ts';
import { dirname, resolve } from '../host/paths.ts';
import { parseKconfig, parseNotSetLines } from './parser.ts';
import type { Rule, Statement } from './syntax.ts';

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
    const expansion = this.#expansions.get(root) ?? this.expandWith(root, parseKconfig);
    this.#expansions.set(root, expansion);
    return expansion;
  }

  /** The `# CONFIG_NAME is not set` comments of a file and of all that it includes. */
  notSetLines(root: string): Rule[] {
    return this.expand(root).files.flatMap((file) => parseNotSetLines(this.texts.get(file) ?? '', file));
  }

  expandWith(root: string, parse: typeof parseKconfig): Expansion {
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
      for (const statement of parse(text, path)) {
        if (statement.kind !== 'source') statements.push(statement);
        else visit(resolve(dirname(path), statement.path), [...trail, statement.place]);
      }
    };
    visit(root, []);
    return { statements, files: [...files] };
  }
}
