/** The structure of a shell script. Reading never fails: what makes no sense is left out. */
import { MAX_DEPTH, type Token, tokenize } from './tokens.ts';

export interface Command {
  readonly kind: 'command';
  readonly words: readonly string[];
  /** The file that takes its output. */
  readonly into?: string | undefined;
  readonly line: number;
}

export interface Assignment {
  readonly kind: 'assignment';
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

export interface Arm {
  readonly patterns: readonly string[];
  readonly body: Block;
  readonly line: number;
}

export type Statement =
  | Command
  | Assignment
  /** `joints[i]` is the `&&` or `||` before `body[i]`. */
  | { readonly kind: 'chain'; readonly body: Block; readonly joints: readonly string[] }
  | { readonly kind: 'pipe' | 'not' | 'group' | 'function'; readonly body: Block }
  | { readonly kind: 'if'; readonly test: Block; readonly body: Block; readonly otherwise: Block }
  | { readonly kind: 'case'; readonly subject: string; readonly arms: readonly Arm[] }
  /** Without `items`, the loop is over the script's arguments. */
  | {
      readonly kind: 'for';
      readonly name: string;
      readonly items: readonly string[] | undefined;
      readonly body: Block;
    };

export type Block = readonly Statement[];

const BLOCK_ENDS = new Set(['then', 'elif', 'else', 'fi', 'do', 'done', 'esac', '}', ')', ';;']);
const SEPARATORS = new Set(['\n', ';', '&']);
const ASSIGNMENT = /^([A-Za-z_]\w*)=/;

class Parser {
  readonly #tokens: readonly Token[];
  #at = 0;
  #depth = 0;

  constructor(text: string) {
    this.#tokens = tokenize(text);
  }

  script(): Block {
    const statements: Statement[] = [];
    for (; this.#at < this.#tokens.length; this.#at++)
      for (const statement of this.#block()) statements.push(statement);
    return statements;
  }

  get #next(): string | undefined {
    return this.#tokens[this.#at]?.text;
  }

  #take(text: string): boolean {
    const matches = this.#next === text;
    if (matches) this.#at++;
    return matches;
  }

  #word(): string | undefined {
    return this.#tokens[this.#at]?.operator === false ? this.#tokens[this.#at++]?.text : undefined;
  }

  #skipSeparators(): void {
    while (SEPARATORS.has(this.#next ?? '')) this.#at++;
  }

  #block(closer?: string): Block {
    const statements: Statement[] = [];
    for (this.#skipSeparators(); this.#next !== undefined && !BLOCK_ENDS.has(this.#next); this.#skipSeparators()) {
      const start = this.#at;
      statements.push(this.#chain());
      if (this.#at === start) this.#at++;
    }
    if (closer) this.#take(closer);
    return statements;
  }

  #chain(): Statement {
    const first = this.#pipe();
    const [body, joints] = [[first], ['']];
    for (let joint = this.#next; joint === '&&' || joint === '||'; joint = this.#next) {
      this.#at++;
      this.#skipSeparators();
      joints.push(joint);
      body.push(this.#pipe());
    }
    return body.length > 1 ? { kind: 'chain', body, joints } : first;
  }

  #pipe(): Statement {
    const negated = this.#take('!');
    const first = this.#statement();
    const body = [first];
    while (this.#take('|')) {
      this.#skipSeparators();
      body.push(this.#statement());
    }
    const pipe: Statement = body.length > 1 ? { kind: 'pipe', body } : first;
    return negated ? { kind: 'not', body: [pipe] } : pipe;
  }

  #statement(): Statement {
    this.#depth++;
    const compound = this.#depth > MAX_DEPTH ? undefined : this.#compound();
    this.#depth--;
    // After a compound statement this reads only its redirections.
    const simple = compound && !/^\d?[<>]/.test(this.#next ?? '') ? compound : this.#simple();
    return compound ?? simple;
  }

  #compound(): Statement | undefined {
    if (this.#take('if') || this.#take('elif')) {
      const [test, body] = [this.#block('then'), this.#block()];
      if (this.#next === 'elif') return { kind: 'if', test, body, otherwise: [this.#statement()] };
      this.#take('else');
      return { kind: 'if', test, body, otherwise: this.#block('fi') };
    }
    if (this.#take('case')) return this.#case();
    if (this.#take('for')) {
      const name = this.#word() ?? '';
      const items = this.#take('in') ? this.#simpleWords().words : undefined;
      this.#block('do');
      return { kind: 'for', name, items: items?.[0] === '"$@"' ? undefined : items, body: this.#block('done') };
    }
    // Like the body of a function, that of a `while` is kept for look-up only.
    if (this.#take('while') || this.#take('until'))
      return { kind: 'function', body: [...this.#block('do'), ...this.#block('done')] };
    if (this.#take('{')) return { kind: 'group', body: this.#block('}') };
    if (this.#take('(')) return { kind: 'group', body: this.#block(')') };
    if (this.#tokens[this.#at + 1]?.text !== '(' || this.#tokens[this.#at + 2]?.text !== ')') return undefined;
    this.#at += 3;
    this.#skipSeparators();
    return { kind: 'function', body: [this.#statement()] };
  }

  #case(): Statement {
    const subject = this.#word() ?? '';
    this.#skipSeparators();
    this.#take('in');
    const arms: Arm[] = [];
    for (this.#skipSeparators(); !this.#take('esac'); this.#skipSeparators()) {
      const line = this.#tokens[this.#at]?.line ?? 0;
      this.#take('(');
      const patterns: string[] = [];
      do patterns.push(this.#word() ?? '');
      while (this.#take('|'));
      if (!this.#take(')')) break;
      arms.push({ patterns, body: this.#block(';;'), line });
    }
    return { kind: 'case', subject, arms };
  }

  #simpleWords(): Pick<Command, 'words' | 'into'> {
    const words: string[] = [];
    let into: string | undefined;
    for (let token = this.#tokens[this.#at]; token; token = this.#tokens[this.#at]) {
      if (token.operator && !/[<>]/.test(token.text)) break;
      this.#at++;
      if (!token.operator) words.push(token.text);
      else if (/^1?>/.test(token.text)) into = this.#word();
      else this.#word();
    }
    return { words, into };
  }

  #simple(): Statement {
    const line = this.#tokens[this.#at]?.line ?? 0;
    const { words, into } = this.#simpleWords();
    const name = words.length === 1 ? ASSIGNMENT.exec(words[0] ?? '')?.[1] : undefined;
    return name
      ? { kind: 'assignment', name, value: words[0]?.slice(name.length + 1) ?? '', line }
      : { kind: 'command', words, into, line };
  }
}

export const parseShell = (text: string): Block => new Parser(text).script();

/** The statements and all that they hold, in the order of the text. */
export function flatten(block: Block, all: Statement[] = []): Statement[] {
  for (const statement of block) {
    all.push(statement);
    if (statement.kind === 'if') flatten(statement.test, all);
    if (statement.kind === 'case') for (const arm of statement.arms) flatten(arm.body, all);
    if ('body' in statement) flatten(statement.body, all);
    if (statement.kind === 'if') flatten(statement.otherwise, all);
  }
  return all;
}

export const assignmentsIn = (block: Block): Assignment[] =>
  flatten(block).filter((statement) => statement.kind === 'assignment');

/** The shell variables whose values the statements use. */
export function variablesReadBy(block: Block): Set<string> {
  const texts = flatten(block).map((statement) => {
    if (statement.kind === 'command') return statement.words.join(' ');
    if (statement.kind === 'assignment') return statement.value;
    if (statement.kind === 'for') return statement.items?.join(' ');
    return statement.kind === 'case' ? statement.subject : '';
  });
  return new Set(Array.from(texts.join(' ').matchAll(/\$\{?(\w+)/g), ([, name = '']) => name));
}

/** Whether a `case` pattern, or a pattern of `${NAME#...}`, matches. */
export function globMatches(pattern: string, text: string): boolean {
  const plain = /^[^*?[]*/.exec(pattern)?.[0] ?? '';
  if (plain === pattern || !text.startsWith(plain)) return pattern === text;
  const source = pattern.replace(/\[(!?)([\w-]+)\]|\*+|\W/g, (piece, negated: string, members: string | undefined) => {
    if (members !== undefined)
      return `[${negated && '^'}${members.replace(/(.)-(.)/g, (range, a, b) => (a > b ? '' : range))}]`;
    return piece.startsWith('*') ? '.*' : piece === '?' ? '.' : `\\${piece}`;
  });
  return new RegExp(`^${source}$`, 's').test(text);
}
