/** `expr`. Its errors, and its keywords such as `substr`, are left to the real one. */
import type { Call } from '../types.ts';
import { compareBytes, inLocale, requireByteOrder } from './locale.ts';
import { regexFor } from './regex/index.ts';
import { decline, declining } from './signature.ts';

type Operator = (left: string, right: string, call: Call) => string;

const NO_OPERANDS = ['+', ')', 'length', 'match', 'index', 'substr'];

const isInteger = (value: string): boolean => /^-?\d+$/.test(value);
const isNull = (value: string): boolean => /^(?:-?0+)?$/.test(value);
const integer = (value: string): bigint => (isInteger(value) ? BigInt(value) : decline());

function arithmetic(compute: (left: bigint, right: bigint) => bigint): Operator {
  return (left, right) => String(compute(integer(left), integer(right)));
}

function comparison(holds: (order: number) => boolean): Operator {
  return (left, right, call) => {
    if (isInteger(left) && isInteger(right)) return holds(Number(BigInt(left) - BigInt(right))) ? '1' : '0';
    if (holds(-1) !== holds(1)) requireByteOrder(call);
    return holds(compareBytes(left, right)) ? '1' : '0';
  };
}

const match: Operator = (text, pattern, call) => {
  const regex = regexFor(call, pattern, { syntax: 'basic' });
  const found = regex.find(text);
  const atStart = found?.index === 0 ? found : undefined;
  if (regex.groups === 0) return String([...(atStart?.[0] ?? '')].length);
  regex.checkGroups();
  return atStart?.[1] ?? '';
};

/** From the loosest to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { '|': (left, right) => [left, right].find((value) => !isNull(value)) ?? '0' },
  { '&': (left, right) => (isNull(left) || isNull(right) ? '0' : left) },
  {
    '=': comparison((order) => order === 0),
    '==': comparison((order) => order === 0),
    '!=': comparison((order) => order !== 0),
    '<': comparison((order) => order < 0),
    '<=': comparison((order) => order <= 0),
    '>': comparison((order) => order > 0),
    '>=': comparison((order) => order >= 0),
  },
  { '+': arithmetic((left, right) => left + right), '-': arithmetic((left, right) => left - right) },
  {
    '*': arithmetic((left, right) => left * right),
    '/': arithmetic((left, right) => left / (right || decline())),
    '%': arithmetic((left, right) => left % (right || decline())),
  },
  { ':': match },
];

function operand(words: string[], call: Call): string {
  const word = words.shift() ?? decline();
  if (word !== '(') return NO_OPERANDS.includes(word) ? decline() : word;
  const value = evaluate(words, call, 0);
  return words.shift() === ')' ? value : decline();
}

/** Takes the words that it reads. */
function evaluate(words: string[], call: Call, level: number): string {
  const operators = LEVELS[level];
  if (!operators) return operand(words, call);
  let value = evaluate(words, call, level + 1);
  while (Object.hasOwn(operators, words[0] ?? '')) {
    const operator = operators[words.shift() ?? ''] ?? decline();
    value = operator(value, evaluate(words, call, level + 1), call);
  }
  return value;
}

export const expr = declining((call) => {
  const given = call.words.slice(call.words[1] === '--' ? 2 : 1);
  if (given.length === 1 && given[0]?.startsWith('--')) decline();
  return inLocale(call, given, (texts) => {
    const words = [...texts];
    const value = evaluate(words, call, 0);
    return words.length > 0 ? decline() : { status: isNull(value) ? 1 : 0, stdout: `${value}\n` };
  });
});
