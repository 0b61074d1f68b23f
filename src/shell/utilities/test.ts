/** `test` and `[`, as in dash, down to how it reads an operand that looks like an operator. */
import type { Access, FileStatus } from '../disk.ts';
import { pathFrom } from '../paths.ts';
import type { Call, Result } from '../types.ts';
import { compareBytes } from './locale.ts';
import { decline, declining } from './signature.ts';

type Unary = (operand: string, call: Call) => boolean;
type Binary = (left: string, right: string, call: Call) => boolean;

const TRUE: Result = { status: 0 };
const FALSE: Result = { status: 1 };

class Malformed {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

function integer(word: string): bigint {
  const value = /^[ \t-\r]*[-+]?\d+[ \t-\r]*$/.test(word) ? BigInt(word) : undefined;
  if (value === undefined || BigInt.asIntN(64, value) !== value) throw new Malformed(`Illegal number: ${word}`);
  return value;
}

const statusOf = (name: string, { files, cwd }: Call): FileStatus | undefined => files.status(pathFrom(cwd, name));
const isLink: Unary = (name, { files, cwd }) => files.linkStatus(pathFrom(cwd, name))?.kind === 'link';

function isKind(kind: FileStatus['kind']): Unary {
  return (name, call) => statusOf(name, call)?.kind === kind;
}

function hasModeBit(bit: number): Unary {
  return (name, call) => ((statusOf(name, call)?.mode ?? 0) & bit) !== 0;
}

function permits(access: Access): Unary {
  return (name, { files, cwd }) => files.permits(pathFrom(cwd, name), access);
}

/** Only the owner of what the script has made is known. */
const isOwn: Unary = (name, call) => {
  if (call.files.staged(pathFrom(call.cwd, name))) return true;
  return statusOf(name, call) ? decline() : false;
};

function bothExistAnd(holds: (first: FileStatus, second: FileStatus) => boolean): Binary {
  return (left, right, call) => {
    const first = statusOf(left, call);
    const second = statusOf(right, call);
    return first !== undefined && second !== undefined && holds(first, second);
  };
}

const UNARY: ReadonlyMap<string | undefined, Unary> = new Map<string, Unary>([
  ['-n', (word) => word !== ''],
  ['-z', (word) => word === ''],
  ['-e', (name, call) => statusOf(name, call) !== undefined],
  ['-f', isKind('file')],
  ['-d', isKind('directory')],
  ['-b', isKind('block device')],
  ['-c', isKind('character device')],
  ['-p', isKind('fifo')],
  ['-S', isKind('socket')],
  ['-h', isLink],
  ['-L', isLink],
  ['-r', permits('read')],
  ['-w', permits('write')],
  ['-x', permits('execute')],
  ['-u', hasModeBit(0o4000)],
  ['-g', hasModeBit(0o2000)],
  ['-k', hasModeBit(0o1000)],
  ['-O', isOwn],
  ['-G', isOwn],
  ['-s', (name, { files, cwd }) => (files.size(pathFrom(cwd, name)) ?? 0) > 0],
  [
    '-t',
    (descriptor) => {
      integer(descriptor);
      // A script's streams are never a terminal.
      return false;
    },
  ],
]);

const BINARY: ReadonlyMap<string | undefined, Binary> = new Map<string, Binary>([
  ['=', (left, right) => left === right],
  ['!=', (left, right) => left !== right],
  ['<', (left, right) => compareBytes(left, right) < 0],
  ['>', (left, right) => compareBytes(left, right) > 0],
  ['-eq', (left, right) => integer(left) === integer(right)],
  ['-ne', (left, right) => integer(left) !== integer(right)],
  ['-lt', (left, right) => integer(left) < integer(right)],
  ['-le', (left, right) => integer(left) <= integer(right)],
  ['-gt', (left, right) => integer(left) > integer(right)],
  ['-ge', (left, right) => integer(left) >= integer(right)],
  ['-nt', bothExistAnd((first, second) => first.modified > second.modified)],
  ['-ot', bothExistAnd((first, second) => first.modified < second.modified)],
  ['-ef', bothExistAnd((first, second) => first.identity === second.identity)],
]);

/** Evaluates as it reads. Both sides of `-a` and `-o` are always evaluated, so either can be an error. */
class Condition {
  readonly #words: readonly string[];
  readonly #call: Call;
  #at = 0;

  constructor(words: readonly string[], call: Call) {
    this.#words = words;
    this.#call = call;
  }

  evaluate(): boolean {
    const holds = this.#any();
    if (this.#at < this.#words.length) throw new Malformed(`${this.#words[this.#at - 1]}: unexpected operator`);
    return holds;
  }

  #accept(word: string): boolean {
    if (this.#words[this.#at] !== word) return false;
    this.#at++;
    return true;
  }

  #any(): boolean {
    let holds = this.#all();
    while (this.#accept('-o')) holds = this.#all() || holds;
    return holds;
  }

  #all(): boolean {
    let holds = this.#primary();
    while (this.#accept('-a')) holds = this.#primary() && holds;
    return holds;
  }

  #primary(): boolean {
    const word = this.#words[this.#at];
    if (word === undefined) return false;
    const next = this.#words[++this.#at];
    if (word === '!') return !this.#primary();
    if (next === undefined) return word !== '';
    if (word === '(') return this.#parenthesized();
    const unary = UNARY.get(word);
    const binary = BINARY.get(next);
    const right = this.#words[this.#at + 1];
    if (binary && right !== undefined) {
      this.#at += 2;
      return binary(word, right, this.#call);
    }
    if (unary) {
      this.#at++;
      return unary(next, this.#call);
    }
    if (binary) throw new Malformed(`${next}: argument expected`);
    return word !== '';
  }

  #parenthesized(): boolean {
    if (this.#accept(')')) return false;
    const holds = this.#any();
    if (!this.#accept(')')) throw new Malformed('closing paren expected');
    return holds;
  }
}

/** Three and four words have rules of their own, by which `!` and parentheses can be operands. */
function evaluate(words: readonly string[], call: Call, negated: boolean): boolean {
  const binary = words.length === 3 ? BINARY.get(words[1]) : undefined;
  if (binary) return binary(words[0] ?? '', words[2] ?? '', call) !== negated;
  const isShort = words.length === 3 || words.length === 4;
  // In dash a second `!` here does not cancel the first.
  if (isShort && words[0] === '!') return evaluate(words.slice(1), call, true);
  const isEnclosed = isShort && words[0] === '(' && words.at(-1) === ')';
  return new Condition(isEnclosed ? words.slice(1, -1) : words, call).evaluate() !== negated;
}

export const test = declining((call) => {
  const { words } = call;
  const isBracket = words[0] === '[';
  try {
    if (isBracket && !words.at(-1)?.startsWith(']')) throw new Malformed('missing ]');
    return evaluate(words.slice(1, isBracket ? -1 : undefined), call, false) ? TRUE : FALSE;
  } catch (thrown) {
    if (thrown instanceof Malformed) return { status: 2, stderr: `${words[0]}: ${thrown.message}\n` };
    throw thrown;
  }
});
