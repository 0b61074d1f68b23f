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
const OTHER_VALUE_STARTS = new Set(['number', 'true', 'false', 'format', '(', '[', '{']);
const TOKEN_NAMES: Readonly<Record<string, string>> = {
  end: 'the end of the file',
  newline: 'the end of the line',
  string: 'a string',
  format: 'a string',
  number: 'a number',
};
/** The file's own block, and a statement's own expression. */
const OUTERMOST_LEVELS = 2;

interface Start {
  readonly line: number;
  readonly column: number;
}

const integerOf = (text: string): number | bigint => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text));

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
      { message: 'opened here', place: { file: lexer.file, line: opened.line, column: opened.column } },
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

  #since(line: number, column = 1): Place {
    const lexer = this.#lexer;
    return { file: lexer.file, line, column, endLine: lexer.previousLine, endColumn: lexer.previousColumn };
  }

  #deepen(): void {
    if (++this.#depth <= LIMITS.nesting + OUTERMOST_LEVELS) return;
    fail(`this is nested more than ${LIMITS.nesting} deep`, {
      place: this.#lexer.place(),
      remedy: 'Move parts of it into variables.',
    });
  }

  #checkChain(links: number, what: string): void {
    if (links <= LIMITS.chain) return;
    fail(`this chain has more than ${LIMITS.chain} ${what}`, {
      place: this.#lexer.place(),
      remedy: 'Move parts of it into variables.',
    });
  }

  #block(): Block {
    const lexer = this.#lexer;
    this.#deepen();
    const statements: Statement[] = [];
    for (;;) {
      while (lexer.kind === 'newline') lexer.advance();
      if (BLOCK_ENDS.has(lexer.kind)) break;
      statements.push(this.#statement());
      if (lexer.kind !== 'newline' && !BLOCK_ENDS.has(lexer.kind)) this.#expect('newline');
    }
    this.#depth--;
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
    const append = this.#lexer.kind === '+=';
    if (!append && this.#lexer.kind !== '=') return left;
    if (left.kind !== 'variable') {
      fail('only a variable can be assigned to', {
        place: left.place,
        remedy: 'Arrays and dictionaries are immutable: build a new one with +.',
      });
    }
    this.#lexer.advance();
    const value = this.#expression();
    return { kind: 'assign', place: this.#since(left.place.line, left.place.column), name: left.name, append, value };
  }

  #if(): Statement {
    const opened = this.#start();
    const branches: Branch[] = [];
    for (let last = false; !last && (branches.length === 0 || this.#at('elif') || this.#at('else')); ) {
      const { line, column } = this.#lexer;
      last = this.#at('else');
      this.#lexer.advance();
      const condition = last ? undefined : this.#expression();
      this.#expect('newline');
      const body = this.#block();
      branches.push({
        condition,
        body,
        place: { file: this.#lexer.file, line, column, endLine: this.#lexer.line, endColumn: this.#lexer.column },
      });
    }
    this.#expect('endif', opened);
    return { kind: 'if', place: this.#since(opened.line, opened.column), branches };
  }

  #foreach(): Statement {
    const opened = this.#start();
    this.#lexer.advance();
    const names = [this.#name('a variable')];
    if (this.#accept(',')) names.push(this.#name('a variable'));
    this.#expect(':');
    const items = this.#expression();
    const place = this.#since(opened.line, opened.column);
    this.#loops++;
    const body = this.#block();
    this.#loops--;
    this.#expect('endforeach', opened);
    return { kind: 'foreach', place, names, items, body };
  }

  #expression(): Expression {
    const lexer = this.#lexer;
    const depth = this.#depth;
    const { line, column } = lexer;
    this.#deepen();
    let expression = this.#operand();
    // Nine in ten expressions end here.
    if (
      lexer.kind !== ',' &&
      lexer.kind !== ')' &&
      lexer.kind !== 'newline' &&
      lexer.kind !== ':' &&
      lexer.kind !== ']'
    )
      expression = this.#operators(expression, 1, line, column);
    if (lexer.kind === '?') {
      if (this.#inTernary)
        fail('a ternary cannot stand inside another', { place: this.#lexer.place(), remedy: 'Use if and elif.' });
      this.#lexer.advance();
      this.#inTernary = true;
      // Its branches stand in no bracket.
      this.#depth = depth;
      const whenTrue = this.#expression();
      this.#expect(':');
      const whenFalse = this.#expression();
      this.#inTernary = false;
      expression = {
        kind: 'ternary',
        place: this.#since(expression.place.line, expression.place.column),
        condition: expression,
        whenTrue,
        whenFalse,
      };
    }
    this.#depth = depth;
    return expression;
  }

  /** Goes on from an operand that starts at `line` and `column`. */
  #operators(first: Expression, weakest: number, line: number, column: number): Expression {
    let left = first;
    for (let compared = false, links = 1; ; links++) {
      const token = this.#lexer.kind;
      const precedence = PRECEDENCE.get(token) ?? 0;
      if (precedence < weakest) break;
      if (compared && precedence === COMPARISON)
        fail('comparisons do not chain', { place: this.#lexer.place(), remedy: 'Join them with and.' });
      compared = precedence === COMPARISON;
      this.#checkChain(links, 'operators');
      this.#lexer.advance();
      if (token === 'not') this.#expect('in');
      const start = this.#start();
      const isDangling = (token === 'and' || token === 'or') && this.#lexer.kind === 'newline';
      const right = isDangling
        ? this.#absentOperand(token)
        : this.#operators(this.#operand(), precedence + 1, start.line, start.column);
      const place = this.#since(line, column);
      const operator = (token === 'not' ? 'not in' : token) as ArithmeticOperator | ComparisonOperator;
      left =
        token === 'and' || token === 'or'
          ? { kind: token, place, left, right }
          : { kind: 'binary', place, operator, left, right };
    }
    return left;
  }

  /** Meson lets a line end in `and` or `or`, and fails only if it comes to need the other side. */
  #absentOperand(operator: string): Expression {
    const place = this.#lexer.place();
    const value = `expected a value after ${operator}, found the end of the line`;
    const message = { kind: 'literal', place, value } as const;
    return { kind: 'call', place, receiver: undefined, name: 'error', positional: [message], keywords: [] };
  }

  #operand(): Expression {
    const { kind, line, column } = this.#lexer;
    if (kind !== 'not' && kind !== '-') return this.#postfix();
    this.#lexer.advance();
    const operand = this.#postfix();
    return { kind: kind === 'not' ? 'not' : 'negate', place: this.#since(line, column), operand };
  }

  #postfix(): Expression {
    const lexer = this.#lexer;
    const { line, column } = lexer;
    let expression = this.#primary();
    let links = 0;
    for (let { kind } = lexer; kind === '.' || kind === '['; kind = lexer.kind) {
      this.#checkChain(++links, 'method calls and indexes');
      lexer.advance();
      if (kind === '.') {
        if (lexer.kind === 'number')
          fail('there are no fractional numbers', { place: lexer.place(), remedy: 'Write a version as a string.' });
        expression = this.#call(expression, this.#name('the name of a method'), line, column);
      } else {
        const index = this.#expression();
        this.#expect(']');
        expression = { kind: 'index', place: this.#since(line, column), container: expression, index };
      }
    }
    return expression;
  }

  #primary(): Expression {
    const lexer = this.#lexer;
    const { kind, text, multiline, line, column } = lexer;
    if (kind !== 'name' && kind !== 'string' && !OTHER_VALUE_STARTS.has(kind)) this.#expected('a value');
    lexer.advance();
    switch (kind) {
      case 'name':
        return lexer.kind === '('
          ? this.#call(undefined, text, line, column)
          : { kind: 'variable', place: this.#since(line, column), name: text };
      case 'string':
        return { kind: 'literal', place: this.#since(line, column), value: text };
      case '[': {
        const items: Expression[] = [];
        while (this.#listGoesOn(']', items.length, line, column)) items.push(this.#expression());
        return { kind: 'array', place: this.#since(line, column), items };
      }
      case '{': {
        const entries: Entry[] = [];
        while (this.#listGoesOn('}', entries.length, line, column)) {
          const key = this.#expression();
          this.#expect(':');
          entries.push({ key, value: this.#expression() });
        }
        return { kind: 'dict', place: this.#since(line, column), entries };
      }
      case '(': {
        const inner = this.#expression();
        this.#expect(')', { line, column });
        return inner;
      }
      case 'format':
        return { kind, place: this.#since(line, column), template: text, multiline };
      default:
        return {
          kind: 'literal',
          place: this.#since(line, column),
          value: kind === 'number' ? integerOf(text) : kind === 'true',
        };
    }
  }

  /** Passes the comma before the next item, or the end of the list that was opened at `line` and `column`. */
  #listGoesOn(close: string, count: number, line: number, column: number): boolean {
    const lexer = this.#lexer;
    if (count > 0) {
      if (lexer.kind === ',') lexer.advance();
      else if (lexer.kind !== close) this.#expected(`',' or '${close}'`, { line, column });
    }
    if (lexer.kind === 'end') this.#expected(`'${close}'`, { line, column });
    if (lexer.kind !== close) return true;
    lexer.advance();
    return false;
  }

  #call(receiver: Expression | undefined, name: string, line: number, column: number): Call {
    const lexer = this.#lexer;
    const positional: Expression[] = [];
    const keywords: KeywordArgument[] = [];
    const opened = this.#start();
    this.#expect('(');
    while (this.#listGoesOn(')', positional.length + keywords.length, opened.line, opened.column)) {
      const first = this.#expression();
      if (lexer.kind === ':') {
        lexer.advance();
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
    }
    return { kind: 'call', place: this.#since(line, column), receiver, name, positional, keywords };
  }
}

/** Parses a meson.build, an option file, or a value of a machine file. */
export function parse(source: string, file: string): Block {
  return new Parser(source, file).file();
}
