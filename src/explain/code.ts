/** A tree's meson.build files as they are on disk, searchable by place and by string. */
import { DiagnosticError, type Place } from '../host/diagnostics.ts';
import { readText } from '../host/files.ts';
import { dirname, join } from '../host/paths.ts';
import type { Block, Branch, Expression, If, Statement } from '../meson/syntax/ast.ts';
import { parse } from '../meson/syntax/parser.ts';
import { subexpressions } from '../meson/syntax/walk.ts';
import { indexBy, oncePer } from './indexes.ts';

const LONGEST_EXCERPT = 110;

export const shortened = (text: string): string =>
  text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT - 3).trimEnd()}...` : text;

export interface Guard {
  readonly choice: If;
  readonly branch: Branch;
}

/** A statement with no statements inside it, or the condition or list of one that has. */
export interface Site {
  /** The place that causes record it under. */
  readonly place: Place;
  readonly statement: Statement;
  readonly root: Expression;
  readonly nodes: readonly Expression[];
  /** Outermost first. */
  readonly guards: readonly Guard[];
}

export interface Mention {
  readonly site: Site;
  readonly node: Expression;
}

const before = (line: number, column: number, otherLine: number, otherColumn: number): boolean =>
  line < otherLine || (line === otherLine && column <= otherColumn);

export function contains(outer: Place, inner: Place | undefined): boolean {
  return (
    outer.file === inner?.file &&
    before(outer.line, outer.column ?? 0, inner.line, inner.column ?? 0) &&
    before(inner.endLine ?? inner.line, inner.endColumn ?? 0, outer.endLine ?? outer.line, outer.endColumn ?? 0)
  );
}

export const placeKey = ({ file, line, column, endLine, endColumn }: Place): string =>
  `${file}:${line}:${column}:${endLine}:${endColumn}`;

export const stringOf = (node: Expression | undefined): string | undefined =>
  node?.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined;

function sitesOf({ statements }: Block, guards: readonly Guard[]): Site[] {
  return statements.flatMap((statement): Site[] => {
    const site = (root: Expression, place = statement.place, around = guards): Site => ({
      place,
      statement,
      root,
      nodes: subexpressions(root),
      guards: around,
    });
    switch (statement.kind) {
      case 'if':
        return statement.branches.flatMap((branch) => [
          ...(branch.condition ? [site(branch.condition, branch.condition.place)] : []),
          ...sitesOf(branch.body, [...guards, { choice: statement, branch }]),
        ]);
      case 'foreach':
        return [site(statement.items), ...sitesOf(statement.body, guards)];
      case 'assign':
        return [site(statement.value)];
      case 'break':
      case 'continue':
        return [];
      default:
        return [site(statement)];
    }
  });
}

function linesOf({ statement, place, root }: Site): number[] {
  const { line, endLine = line } = statement.kind === 'foreach' ? root.place : place;
  const spanned = Array.from({ length: endLine - line + 1 }, (_, offset) => line + offset);
  return [...new Set([place.line, ...spanned])];
}

const mentionsIn = (sites: readonly Site[]): Mention[] =>
  sites.flatMap((site) => site.nodes.flatMap((node) => (stringOf(node) === undefined ? [] : [{ site, node }])));

const sitesByLine = oncePer((sites: readonly Site[]) => indexBy(sites, linesOf));
const mentionsByText = oncePer((sites: readonly Site[]) => indexBy(mentionsIn(sites), ({ node }) => [stringOf(node)]));

/** The `get_option()` calls of a file, by the name that they spell out. */
const optionReads = oncePer((sites: readonly Site[]) => {
  const reads = sites.flatMap((site) =>
    site.nodes.flatMap((call) => {
      const [node] = call.kind === 'call' && call.name === 'get_option' ? call.positional : [];
      return node ? [{ site, node }] : [];
    }),
  );
  return indexBy(reads, ({ node }) => [stringOf(node)]);
});

export class BuildCode {
  readonly #evaluated: readonly string[];
  readonly #texts = new Map<string, string>();
  readonly #lines = new Map<string, string[]>();
  readonly #sites = new Map<string, Site[]>();
  #files: string[] | undefined;
  #readers: Map<string | undefined, string[]> | undefined;

  constructor(evaluated: readonly string[]) {
    this.#evaluated = evaluated;
  }

  /** Those that were evaluated, then those that a branch not taken would have entered. */
  get files(): readonly string[] {
    if (!this.#files) {
      const files = new Set(this.#evaluated);
      for (const file of files) {
        for (const [, name = ''] of this.text(file).matchAll(/\bsubdir\s*\(\s*'([^']+)'\s*[,)]/g)) {
          const entered = join(dirname(file), name, 'meson.build');
          if (this.text(entered)) files.add(entered);
        }
      }
      this.#files = [...files];
    }
    return this.#files;
  }

  text(file: string): string {
    const text = this.#texts.get(file) ?? readText(file) ?? '';
    this.#texts.set(file, text);
    return text;
  }

  lines(file: string): readonly string[] {
    const lines = this.#lines.get(file) ?? this.text(file).split('\n');
    this.#lines.set(file, lines);
    return lines;
  }

  sites(file: string): readonly Site[] {
    let sites = this.#sites.get(file);
    if (!sites) {
      try {
        sites = sitesOf(parse(this.text(file), file), []);
      } catch (error) {
        // A file that the run never entered, or that was edited since, need not be valid.
        if (!(error instanceof DiagnosticError)) throw error;
        sites = [];
      }
      this.#sites.set(file, sites);
    }
    return sites;
  }

  siteAround(place: Place): Site | undefined {
    if (!place.file.endsWith('/meson.build')) return undefined;
    const sites = sitesByLine(this.sites(place.file)).get(place.line) ?? [];
    return sites.find((site) =>
      site.statement.kind === 'foreach'
        ? placeKey(site.place) === placeKey(place) || contains(site.root.place, place)
        : contains(site.place, place),
    );
  }

  /** The string literals that hold `needle` and pass the test; by default, that equal it. */
  mentions(needle: string, test?: (text: string, file: string) => boolean, files = this.files): Mention[] {
    return files
      .filter((file) => (!test && this.#sites.has(file)) || this.text(file).includes(needle))
      .flatMap((file) => {
        if (!test) return mentionsByText(this.sites(file)).get(needle) ?? [];
        return mentionsIn(this.sites(file)).filter(({ node }) => {
          const text = stringOf(node) ?? '';
          return text.includes(needle) && test(text, file);
        });
      });
  }

  /** Where `get_option()` is called with this name. */
  readsOf(option: string): Mention[] {
    this.#readers ??= indexBy(
      this.files.filter((file) => this.text(file).includes('get_option')),
      (file) => [...new Set([...this.text(file).matchAll(/get_option\s*\(\s*'([^']+)'/g)].map(([, name]) => name))],
    );
    return (this.#readers.get(option) ?? []).flatMap((file) => optionReads(this.sites(file)).get(option) ?? []);
  }

  /** The code of a range, on one line and cut to length. */
  excerpt({ file, line, column = 1, endLine = line, endColumn }: Place): string {
    const lines = this.lines(file).slice(line - 1, endLine);
    const last = lines.length - 1;
    const cut = lines.map((text, index) =>
      text.slice(index === 0 ? column - 1 : 0, index === last && endColumn ? endColumn - 1 : undefined),
    );
    const text = cut
      .map((part) => part.replace(/^\s*#(?!include|define).*|\s+# [^']*$|\\$/, ''))
      .join(' ')
      .replace(/\s+/g, ' ')
      .replace(/ \.(?=[a-z])|(?<=[([]) /g, (found) => found.trim())
      .trim();
    return shortened(text);
  }
}
