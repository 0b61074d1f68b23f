import { fail, type Place } from '../../host/diagnostics.ts';
import { LIMITS } from '../../host/limits.ts';
import type {
  ArithmeticOperator,
  Block,
  Branch,
  Call,
  ComparisonOperator,
  Entry,
  Expression,
  KeywordArgument,
  Statement,
} from './ast.ts';
import { Lexer } from './lexer.ts';

const COMPARISON = 3;
const PRECEDENCE: ReadonlyMap<string, number> = new Map([
  ['or', 1],
  ['and', 2],
  ...['==', '!=', '<', '<=', '>', '>=', 'in', 'not'].map((operator) => [operator, COMPARISON] as const),
  ['+', 4],
  ['-', 4],
  ['*', 5],
  ['/', 5],
  ['%', 5],
]);
const BLOCK_ENDS = new Set(['end', 'elif', 'else', 'endif', 'endforeach']);
const TOKEN_NAMES: Readonly<Record<string, string>> = {
  end: 'the end of the file',
  newline: 'the end of the line',
  string: 'a string',
  format: 'a string',
  number: 'a number',
};
/** A chain such as `a + b + c` nests to the left without any bracket, and real ones are long. */
const LINKS_PER_LEVEL = 10;

interface Start {
  readonly line: number;
  readonly column?: number;
}

class Parser {
  readonly #lexer: Lexer;
  #depth = 0;
  #loops = 0;
  #inTernary = false;

  constructor(source: string, file: string) {
    this.#lexer = new Lexer(source, file);
  }

  file(): Block {
    const block = this.#block();
    if (!this.#at('end')) {
      fail(`${this.#found()} closes nothing`, {
        place: this.#lexer.place(),
        remedy: 'Remove it, or add the line that opens its block.',
      });
    }
    return block;
  }

  #at(kind: string): boolean {
    return this.#lexer.kind === kind;
  }

  #accept(kind: string): boolean {
    if (this.#lexer.kind !== kind) return false;
    this.#lexer.advance();
    return true;
  }

  #found(): string {
    const { kind, text } = this.#lexer;
    return TOKEN_NAMES[kind] ?? `'${kind === 'name' ? text : kind}'`;
  }

  #expected(what: string, opened?: Start): never {
    const lexer = this.#lexer;
    const notes = opened && [
      { message: 'opened here', place: { file: lexer.file, line: opened.line, column: opened.column ?? 1 } },
    ];
    fail(`expected ${what}, found ${this.#found()}`, { place: lexer.place(), notes });
  }

  #expect(kind: string, opened?: Start): void {
    if (!this.#accept(kind)) this.#expected(TOKEN_NAMES[kind] ?? `'${kind}'`, opened);
  }

  #name(what: string): string {
    const { text } = this.#lexer;
    return this.#accept('name') ? text : this.#expected(what);
  }

  #start(): Start {
    return { line: this.#lexer.line, column: this.#lexer.column };
  }

  #since({ line, column = 1 }: Start): Place {
    const lexer = this.#lexer;
    return { file: lexer.file, line, column, endLine: lexer.previousLine, endColumn: lexer.previousColumn };
  }

  #deepen(links: number): void {
    this.#depth += links;
    if (this.#depth > LIMITS.nesting * LINKS_PER_LEVEL) {
      fail(`this is nested more than ${LIMITS.nesting} deep`, {
        place: this.#lexer.place(),
        remedy: 'Move parts of it into variables.',
      });
    }
  }

  #block(): Block {
    this.#deepen(LINKS_PER_LEVEL);
    const statements: Statement[] = [];
    while (!BLOCK_ENDS.has(this.#lexer.kind)) {
      if (this.#accept('newline')) continue;
      statements.push(this.#statement());
      if (!BLOCK_ENDS.has(this.#lexer.kind)) this.#expect('newline');
    }
    this.#depth -= LINKS_PER_LEVEL;
    return { statements };
  }

  #statement(): Statement {
    const { kind } = this.#lexer;
    if (kind === 'if') return this.#if();
    if (kind === 'foreach') return this.#foreach();
    if (kind === 'break' || kind === 'continue') {
      const place = this.#lexer.place();
      if (this.#loops === 0) fail(`${kind} stands outside a foreach loop`, { place });
      this.#lexer.advance();
      return { kind, place };
    }
    const left = this.#expression();
    const append = this.#at('+=');
    if (!append && !this.#at('=')) return left;
    if (left.kind !== 'variable') {
      fail('only a variable can be assigned to', {
        place: left.place,
        remedy: 'Arrays and dictionaries are immutable: build a new one with +.',
      });
    }
    this.#lexer.advance();
    const value = this.#expression();
    return { kind: 'assign', place: this.#since(left.place), name: left.name, append, value };
  }

  #if(): Statement {
    const opened = this.#start();
    const branches: Branch[] = [];
    for (let last = false; !last && (branches.length === 0 || this.#at('elif') || this.#at('else')); ) {
      const start = this.#start();
      last = this.#at('else');
      this.#lexer.advance();
      const condition = last ? undefined : this.#expression();
      this.#expect('newline');
      const body = this.#block();
      branches.push({
        condition,
        body,
        place: { ...this.#since(start), endLine: this.#lexer.line, endColumn: this.#lexer.column },
      });
    }
    this.#expect('endif', opened);
    return { kind: 'if', place: this.#since(opened), branches };
  }

  #foreach(): Statement {
    const opened = this.#start();
    this.#lexer.advance();
    const names = [this.#name('a variable')];
    if (this.#accept(',')) names.push(this.#name('a variable'));
    this.#expect(':');
    const items = this.#expression();
    const place = this.#since(opened);
    this.#loops++;
    const body = this.#block();
    this.#loops--;
    this.#expect('endforeach', opened);
    return { kind: 'foreach', place, names, items, body };
  }

  #expression(): Expression {
    const depth = this.#depth;
    this.#deepen(LINKS_PER_LEVEL);
    let expression = this.#operators(1);
    if (this.#at('?')) {
      if (this.#inTernary)
        fail('a ternary cannot stand inside another', { place: this.#lexer.place(), remedy: 'Use if and elif.' });
      this.#lexer.advance();
      this.#inTernary = true;
      const whenTrue = this.#expression();
      this.#expect(':');
      const whenFalse = this.#expression();
      this.#inTernary = false;
      expression = {
        kind: 'ternary',
        place: this.#since(expression.place),
        condition: expression,
        whenTrue,
        whenFalse,
      };
    }
    this.#depth = depth;
    return expression;
  }

  #operators(weakest: number): Expression {
    const depth = this.#depth;
    const start = this.#start();
    let left = this.#unary();
    for (let compared = false; ; ) {
      const token = this.#lexer.kind;
      const precedence = PRECEDENCE.get(token) ?? 0;
      if (precedence < weakest) break;
      if (compared && precedence === COMPARISON)
        fail('comparisons do not chain', { place: this.#lexer.place(), remedy: 'Join them with and.' });
      compared = precedence === COMPARISON;
      this.#deepen(1);
      this.#lexer.advance();
      if (token === 'not') this.#expect('in');
      const right = this.#operators(precedence + 1);
      const place = this.#since(start);
      const operator = (token === 'not' ? 'not in' : token) as ArithmeticOperator | ComparisonOperator;
      left =
        token === 'and' || token === 'or'
          ? { kind: token, place, left, right }
          : { kind: 'binary', place, operator, left, right };
    }
    this.#depth = depth;
    return left;
  }

  #unary(): Expression {
    if (!this.#at('not') && !this.#at('-')) return this.#postfix();
    const start = this.#start();
    const kind = this.#at('not') ? 'not' : 'negate';
    this.#lexer.advance();
    const operand = this.#postfix();
    return { kind, place: this.#since(start), operand };
  }

  #postfix(): Expression {
    const start = this.#start();
    let expression = this.#primary(start);
    for (;;) {
      if (this.#accept('.')) {
        if (this.#at('number'))
          fail('there are no fractional numbers', {
            place: this.#lexer.place(),
            remedy: 'Write a version as a string.',
          });
        expression = this.#call(expression, this.#name('the name of a method'), start);
      } else if (this.#accept('[')) {
        const index = this.#expression();
        this.#expect(']');
        expression = { kind: 'index', place: this.#since(start), container: expression, index };
      } else {
        return expression;
      }
      this.#deepen(1);
    }
  }

  #primary(start: Start): Expression {
    const { kind, text, multiline } = this.#lexer;
    switch (kind) {
      case 'name':
        this.#lexer.advance();
        return this.#at('(')
          ? this.#call(undefined, text, start)
          : { kind: 'variable', place: this.#since(start), name: text };
      case 'string':
        return this.#literal(text, start);
      case 'number':
        return this.#literal(Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text), start);
      case 'true':
      case 'false':
        return this.#literal(kind === 'true', start);
      case 'format':
        this.#lexer.advance();
        return { kind, place: this.#since(start), template: text, multiline };
      case '(': {
        this.#lexer.advance();
        const inner = this.#expression();
        this.#expect(')', start);
        return inner;
      }
      case '[': {
        const items: Expression[] = [];
        this.#commaList('[', ']', () => items.push(this.#expression()));
        return { kind: 'array', place: this.#since(start), items };
      }
      case '{': {
        const entries: Entry[] = [];
        this.#commaList('{', '}', () => {
          const key = this.#expression();
          this.#expect(':');
          entries.push({ key, value: this.#expression() });
        });
        return { kind: 'dict', place: this.#since(start), entries };
      }
      default:
        return this.#expected('a value');
    }
  }

  #literal(value: string | number | bigint | boolean, start: Start): Expression {
    this.#lexer.advance();
    return { kind: 'literal', place: this.#since(start), value };
  }

  #commaList(open: string, close: string, item: () => unknown): void {
    const opened = this.#start();
    this.#expect(open);
    while (!this.#accept(close)) {
      if (this.#at('end')) this.#expected(`'${close}'`, opened);
      item();
      if (!this.#accept(',') && !this.#at(close)) this.#expected(`',' or '${close}'`, opened);
    }
  }

  #call(receiver: Expression | undefined, name: string, start: Start): Call {
    const positional: Expression[] = [];
    const keywords: KeywordArgument[] = [];
    this.#commaList('(', ')', () => {
      const first = this.#expression();
      if (this.#accept(':')) {
        if (first.kind !== 'variable')
          fail('a keyword is a plain name', { place: first.place, remedy: 'Remove its quotes.' });
        keywords.push({ name: first.name, place: first.place, value: this.#expression() });
      } else if (keywords.length > 0) {
        fail('a positional argument follows a keyword argument', {
          place: first.place,
          remedy: 'Move it before the keyword arguments.',
        });
      } else {
        positional.push(first);
      }
    });
    return { kind: 'call', place: this.#since(start), receiver, name, positional, keywords };
  }
}

/** Parses a meson.build, an option file, or a value of a machine file. */
export function parse(source: string, file: string): Block {
  return new Parser(source, file).file();
}
