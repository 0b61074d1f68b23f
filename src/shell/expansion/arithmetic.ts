/**
 * `$((...))`, in signed 64-bit integers. The text is read only once it is expanded, since a variable may hold operators.
 * The grammar is not bash's: `--x` is two signs, and there is no `**` or comma.
 */
import type { Shell } from '../shell.ts';
import { refuse, ShellError } from '../source.ts';
import { isName, readParameter } from './parameters.ts';

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

interface Binary {
  /** A higher one binds more tightly. */
  readonly level: number;
  apply(left: bigint, right: bigint): bigint;
}

const BINARY: ReadonlyMap<string, Binary> = new Map(
  Object.entries<Binary>({
    '||': { level: 1, apply: (left, right) => truth(left !== 0n || right !== 0n) },
    '&&': { level: 2, apply: (left, right) => truth(left !== 0n && right !== 0n) },
    '|': { level: 3, apply: (left, right) => left | right },
    '^': { level: 4, apply: (left, right) => left ^ right },
    '&': { level: 5, apply: (left, right) => left & right },
    '==': { level: 6, apply: (left, right) => truth(left === right) },
    '!=': { level: 6, apply: (left, right) => truth(left !== right) },
    '<': { level: 7, apply: (left, right) => truth(left < right) },
    '<=': { level: 7, apply: (left, right) => truth(left <= right) },
    '>': { level: 7, apply: (left, right) => truth(left > right) },
    '>=': { level: 7, apply: (left, right) => truth(left >= right) },
    '<<': { level: 8, apply: (left, right) => left << (right & 63n) },
    '>>': { level: 8, apply: (left, right) => left >> (right & 63n) },
    '+': { level: 9, apply: (left, right) => left + right },
    '-': { level: 9, apply: (left, right) => left - right },
    '*': { level: 10, apply: (left, right) => left * right },
    '/': { level: 10, apply: (left, right) => left / right },
    '%': { level: 10, apply: (left, right) => left % right },
  }),
);

const UNARY: ReadonlyMap<string, (operand: bigint) => bigint> = new Map([
  ['+', (operand: bigint) => operand],
  ['-', (operand) => -operand],
  ['~', (operand) => ~operand],
  ['!', (operand) => truth(operand === 0n)],
]);

const TOKEN = /\w+|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|[^ \t\n]/g;
const ASSIGNMENT = /^(?:<<|>>|[-+*/%&|^])?=$/;
const NUMBER = /^([-+]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i;
const LARGEST = 2n ** 63n - 1n;
/** Each token may be a level of recursion. */
const MOST_TOKENS = 1000;

function numberOf(text: string): bigint | undefined {
  const [, sign, digits] = NUMBER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -size : size;
}

/** Evaluates as it reads. Where `live` is false, the value is not needed, and nothing may fail or be assigned. */
class Expression {
  readonly #shell: Shell;
  readonly #text: string;
  readonly #tokens: readonly string[];
  #at = 0;

  constructor(shell: Shell, text: string) {
    this.#shell = shell;
    this.#text = text;
    this.#tokens = text.match(TOKEN) ?? [];
    if (this.#tokens.length > MOST_TOKENS) refuse('this line needs very long arithmetic', shell.place);
  }

  value(): bigint {
    const value = this.#assignment(true);
    if (this.#at < this.#tokens.length) this.#fail('expecting EOF');
    return value;
  }

  #fail(fault: string): never {
    throw new ShellError(`arithmetic expression: ${fault}: "${this.#text}"`);
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead] ?? '';
  }

  #expect(token: string): void {
    if (this.#tokens[this.#at++] !== token) this.#fail(`expecting '${token}'`);
  }

  #assignment(live: boolean): bigint {
    const name = this.#peek();
    const operator = this.#peek(1);
    if (!ASSIGNMENT.test(operator) || !isName(name)) return this.#conditional(live);
    this.#at += 2;
    const given = this.#assignment(live);
    if (!live) return 0n;
    const value = operator === '=' ? given : this.#combine(operator.slice(0, -1), this.#variable(name), given);
    this.#shell.assign(name, String(value));
    return value;
  }

  #conditional(live: boolean): bigint {
    const test = this.#binary(1, live);
    if (this.#peek() !== '?') return test;
    this.#at++;
    const ifTrue = this.#assignment(live && test !== 0n);
    this.#expect(':');
    const ifFalse = this.#conditional(live && test === 0n);
    return test === 0n ? ifFalse : ifTrue;
  }

  #binary(lowest: number, live: boolean): bigint {
    let left = this.#primary(live);
    for (;;) {
      const operator = this.#peek();
      const level = BINARY.get(operator)?.level ?? 0;
      if (level < lowest) return left;
      this.#at++;
      const isDecided = operator === (left === 0n ? '&&' : '||');
      const right = this.#binary(level + 1, live && !isDecided);
      if (live) left = this.#combine(operator, left, right);
    }
  }

  #combine(operator: string, left: bigint, right: bigint): bigint {
    if (right === 0n && (operator === '/' || operator === '%')) this.#fail('division by zero');
    return BigInt.asIntN(64, (BINARY.get(operator) as Binary).apply(left, right));
  }

  #primary(live: boolean): bigint {
    const token = this.#tokens[this.#at++] ?? '';
    const unary = UNARY.get(token);
    if (unary) return BigInt.asIntN(64, unary(this.#primary(live)));
    if (isName(token)) return live ? this.#variable(token) : 0n;
    if (token !== '(') {
      const constant = numberOf(token) ?? this.#fail('expecting primary');
      return constant > LARGEST ? LARGEST : constant;
    }
    const value = this.#assignment(live);
    this.#expect(')');
    return value;
  }

  #variable(name: string): bigint {
    const text = readParameter(this.#shell, name) ?? '';
    const value = numberOf(text.trim() || '0');
    if (value === undefined || value !== BigInt.asIntN(64, value)) throw new ShellError(`Illegal number: ${text}`);
    return value;
  }
}

export const evaluateArithmetic = (shell: Shell, text: string): string => String(new Expression(shell, text).value());
