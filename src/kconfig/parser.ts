/** Parses QEMU's dialect of Kconfig, in which line ends do not matter and `||` binds tighter than `&&`. */
import { fail, type Place } from '../host/diagnostics.ts';
import { LIMITS } from '../host/limits.ts';
import { didYouMean } from '../host/suggest.ts';
import { UNDECODABLE } from '../host/text.ts';
import type { Condition, Rule, Statement } from './syntax.ts';

const PROPERTIES = ['bool', 'default', 'depends', 'select', 'imply'];
const LINE_STARTS = [...PROPERTIES, 'config', 'source', 'include'];
const KEYWORDS = new Set([...LINE_STARTS, 'on', 'if', 'y', 'n']);
const ONLY_IN_LINUX = /^(help|tristate|int|hex|string|prompt|menu|endmenu|menuconfig|choice|endif|comment|def_bool|")$/;
const TOKEN = /[A-Za-z0-9]\w*|&&|\|\||./suy;
const SPACE = /\s/;
const END = '';

class Parser {
  readonly #text: string;
  readonly #file: string;
  #token = END;
  #start = 0;
  #line = 1;
  #lineStart = 0;
  /** The last token that was consumed, where an unfinished statement is reported. */
  #before = { line: 1, column: 1 };

  constructor(text: string, file: string) {
    this.#text = text;
    this.#file = file;
    this.#advance();
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    let entry: string | undefined;
    while (this.#token !== END) {
      const place = { file: this.#file, line: this.#line };
      if (PROPERTIES.includes(this.#token)) {
        const rule = this.#property(entry ?? this.#refuse(`"${this.#token}" must follow a "config NAME" line`), place);
        if (rule) statements.push(rule);
        continue;
      }
      entry = this.#accept('config') ? this.#name() : undefined;
      if (entry !== undefined) statements.push({ kind: 'config', symbol: entry, place });
      else if (this.#token === 'source' || this.#token === 'include') statements.push(this.#source(place));
      else statements.push(this.#assignment(place));
    }
    return statements;
  }

  #advance(from = this.#start + this.#token.length): string {
    const [text, passed] = [this.#text, this.#token];
    this.#before = { line: this.#line, column: from - this.#lineStart + 1 };
    let at = from;
    for (; at < text.length; at++) {
      const character = text[at] as string;
      if (character === '\n') {
        this.#line++;
        this.#lineStart = at + 1;
      } else if (character === '#') at = this.#endOfLine(at) - 1;
      else if (character !== ' ' && !SPACE.test(character)) break;
    }
    TOKEN.lastIndex = this.#start = at;
    this.#token = TOKEN.exec(text)?.[0] ?? END;
    return passed;
  }

  #endOfLine(from: number): number {
    const end = this.#text.indexOf('\n', from);
    return end < 0 ? this.#text.length : end;
  }

  #accept(token: string): boolean {
    return this.#token === token && this.#advance() === token;
  }

  #refuse(message: string, remedy?: string): never {
    const column = this.#start - this.#lineStart + 1;
    const place = { file: this.#file, line: this.#line, column, endColumn: column + this.#token.length };
    if (this.#token === UNDECODABLE) fail('this character is not UTF-8', { place, remedy: 'Save the file as UTF-8.' });
    return fail(message, { place, remedy });
  }

  #expected(what: string): never {
    if (this.#token !== END && this.#line === this.#before.line) {
      this.#refuse(`expected ${what}, not ${JSON.stringify(this.#token)}`);
    }
    return fail(`expected ${what}`, { place: { file: this.#file, ...this.#before } });
  }

  #name(): string {
    return /^[A-Za-z0-9]/.test(this.#token) && !KEYWORDS.has(this.#token)
      ? this.#advance()
      : this.#expected('the name of a symbol');
  }

  #letter(): boolean {
    return this.#token === 'y' || this.#token === 'n' ? this.#advance() === 'y' : this.#expected('y or n');
  }

  #source(place: Place): Statement {
    const from = this.#start + this.#token.length;
    const end = this.#endOfLine(from);
    const [written = ''] = this.#text.slice(from, end).split(/\s#/);
    const path = written.trim() || this.#refuse(`"${this.#token}" needs the name of a file`);
    this.#advance(end);
    return { kind: 'source', path, place };
  }

  #assignment(place: Place): Rule {
    const word = this.#token;
    if (!/^CONFIG_./.test(word)) {
      const remedy = ONLY_IN_LINUX.test(word)
        ? "QEMU's Kconfig has no prompts, help texts or menus, and no type but bool."
        : /^[A-Z0-9_]+$/.test(word)
          ? `An assignment is written CONFIG_${word}=y.`
          : didYouMean(word, LINE_STARTS);
      this.#refuse(`a statement cannot start with ${JSON.stringify(word)}`, remedy);
    }
    this.#advance();
    if (!this.#accept('=')) this.#expected('"="');
    return { kind: 'assign', symbol: word.slice('CONFIG_'.length), value: this.#letter(), place };
  }

  #property(entry: string, place: Place): Rule | undefined {
    const kind = this.#advance();
    const guard = (): Condition | undefined => (this.#accept('if') ? this.#condition(0) : undefined);
    if (kind === 'default') return { kind, symbol: entry, value: this.#letter(), condition: guard(), place };
    if (kind === 'select' || kind === 'imply') {
      return { kind, symbol: this.#name(), value: true, by: entry, condition: guard(), place };
    }
    if (kind !== 'depends') return undefined;
    if (!this.#accept('on')) this.#expected('"on"');
    return { kind, symbol: entry, value: false, condition: this.#condition(0), place };
  }

  #condition(depth: number): Condition {
    return this.#joined('and', '&&', () => this.#joined('or', '||', () => this.#operand(depth)));
  }

  #joined(kind: 'and' | 'or', operator: string, operand: () => Condition): Condition {
    const first = operand();
    const operands = [first];
    while (this.#accept(operator)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  #operand(depth: number): Condition {
    if (depth > LIMITS.nesting) this.#refuse(`this condition is nested more than ${LIMITS.nesting} deep`);
    if (this.#accept('!')) return { kind: 'not', operand: this.#operand(depth + 1) };
    if (!this.#accept('(')) return { kind: 'symbol', name: this.#name() };
    const inner = this.#condition(depth + 1);
    return this.#accept(')') ? inner : this.#expected('")"');
  }
}

const NOT_SET = /^\s*#\s*CONFIG_(\w+)\s+is\s+not\s+set\s*(#|$)/;

/** Linux's way to write `CONFIG_NAME=n`. To QEMU's own resolver, such a line is a comment. */
export function parseNotSetLines(text: string, file: string): Rule[] {
  if (!/not\s+set/.test(text)) return [];
  return text.split('\n').flatMap((line, index): Rule[] => {
    const symbol = NOT_SET.exec(line)?.[1];
    return symbol ? [{ kind: 'assign', symbol, value: false, place: { file, line: index + 1 } }] : [];
  });
}

export function parseKconfig(text: string, file: string): Statement[] {
  return new Parser(text, file).statements();
}
