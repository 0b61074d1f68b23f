/** Filling in the templates of `configure_file()`: Meson's format, and CMake's with or without `${NAME}`. */
import { fail } from '../../host/diagnostics.ts';
import type { ConfigurationEntry, ConfigurationValue } from '../objects/configuration-data.ts';

type TemplateFormat = 'meson' | 'cmake' | 'cmake@';

/** Pairs of backslashes before an `@`; a variable; an escaped variable. */
const MESON_PIECE = /((?:\\\\)+)(?=\\?@)|(?<!\\)@([\w-]+)@|\\@([\w-]+)\\@/g;
const CMAKE_NAME = /^[\w/.+-]*$/;
const CMAKE_PIECE = /@([\w/.+-]+)@|\$\{|\}/g;

export class Template {
  /** Variables that the template uses and the data lacks. */
  readonly missing = new Set<string>();
  readonly #entries: ReadonlyMap<string, ConfigurationEntry>;
  readonly #format: TemplateFormat;
  readonly #file: string;
  #line = 0;

  constructor(entries: ReadonlyMap<string, ConfigurationEntry>, format: TemplateFormat, file: string) {
    this.#entries = entries;
    this.#format = format;
    this.#file = file;
  }

  fill(text: string): string {
    return text
      .split(/(?<=\n|\r(?!\n))/)
      .map((line, index) => {
        this.#line = index + 1;
        return this.#format === 'meson' ? this.#mesonLine(line) : this.#cmakeLine(line);
      })
      .join('');
  }

  #refuse(message: string, remedy?: string): never {
    fail(message, { place: { file: this.#file, line: this.#line }, remedy });
  }

  #value(name: string): ConfigurationValue | undefined {
    return this.#entries.get(name)?.value;
  }

  #text(name: string): string {
    const value = this.#value(name);
    if (value === undefined) this.missing.add(name);
    if (typeof value !== 'boolean') return String(value ?? '');
    // Meson's format shows a boolean as Python spells it.
    return this.#format === 'meson' ? (value ? 'True' : 'False') : String(Number(value));
  }

  #mesonVariables(text: string): string {
    return text.replace(MESON_PIECE, (_all, backslashes?: string, name?: string, escaped?: string) => {
      if (backslashes) return backslashes.slice(backslashes.length / 2);
      return name === undefined ? `@${escaped}@` : this.#text(name);
    });
  }

  #mesonLine(line: string): string {
    if (!line.trimStart().startsWith('#mesondefine')) {
      if (line.includes('#cmakedefine'))
        this.#refuse("#cmakedefine does not belong to the format 'meson'", "Pass format: 'cmake'.");
      return this.#mesonVariables(line);
    }
    const [, name, ...more] = line.trim().split(/\s+/);
    if (name === undefined || more.length > 0) this.#refuse('#mesondefine takes exactly one name');
    const value = this.#value(name);
    if (value === undefined) return `/* #undef ${name} */\n`;
    if (typeof value === 'boolean') return `#${value ? 'define' : 'undef'} ${name}\n`;
    return `${this.#mesonVariables(`#define ${name} ${value}`.trim())}\n`;
  }

  /** The name in `${...}` may itself be made of variables. */
  #cmakeVariables(text: string): string {
    const outer: string[] = [];
    let current = '';
    let position = 0;
    for (const { 0: piece, 1: name, index } of text.matchAll(CMAKE_PIECE)) {
      current += text.slice(position, index);
      position = index + piece.length;
      if (name !== undefined) current += this.#text(name);
      else if (piece === '${' && this.#format === 'cmake') {
        outer.push(current);
        current = '';
      } else if (piece === '}' && outer.length > 0) {
        if (!CMAKE_NAME.test(current)) this.#refuse(`the variable name "${current}" has an invalid character`);
        current = outer.pop() + this.#text(current);
      } else current += piece;
    }
    if (outer.length > 0) this.#refuse('a variable is incomplete: "${" is never closed');
    return current + text.slice(position);
  }

  #cmakeLine(line: string): string {
    const directive = /^\s*#\s*cmakedefine(01)?(.*)/s.exec(line);
    if (!directive) {
      if (line.includes('#mesondefine')) this.#refuse(`#mesondefine does not belong to the format '${this.#format}'`);
      return this.#cmakeVariables(line);
    }
    const [name, ...words] = (directive[2] ?? '').trim().split(/\s+/);
    if (!name) this.#refuse('#cmakedefine needs a name');
    const set = Boolean(this.#value(name));
    if (directive[1]) return `#define ${name} ${Number(set)}\n`;
    if (!set) return `/* #undef ${name} */\n`;
    const definition = ['#define', name, ...words.map((word) => this.#value(word) ?? word)].join(' ');
    return `${this.#cmakeVariables(definition.trim())}\n`;
  }
}
