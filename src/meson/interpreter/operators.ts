import { fail } from '../../host/diagnostics.ts';
import { LIMITS } from '../../host/limits.ts';
import { joinVerbatim } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { ArithmeticOperator, ComparisonOperator } from '../syntax/ast.ts';
import { equal, integer, isArray, isDict, isInteger, isRange, typeOf, type Value } from './values.ts';

type Operator = ArithmeticOperator | ComparisonOperator;

export function withinLimit(length: number): void {
  if (length > LIMITS.valueLength) fail(`this value would be ${length} long, and the limit is ${LIMITS.valueLength}`);
}

/** Strings are indexed, counted and ordered by code point. */
export const characters = (text: string): string[] => [...text];

export function compareStrings(a: string, b: string): number {
  if (/[\ud800-\udfff]/.test(a + b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : Number(a > b);
}

function ordered(operator: Operator, order: number): boolean | undefined {
  if (operator === '<') return order < 0;
  if (operator === '<=') return order <= 0;
  if (operator === '>') return order > 0;
  if (operator === '>=') return order >= 0;
  return undefined;
}

function onIntegers(operator: Operator, a: bigint, b: bigint): Value | undefined {
  if (operator === '+') return integer(a + b);
  if (operator === '-') return integer(a - b);
  if (operator === '*') {
    const bits = (a.toString(16).length + b.toString(16).length) * 4;
    if (bits > LIMITS.integerBits) fail(`this product would have ${bits} bits, and the limit is ${LIMITS.integerBits}`);
    return integer(a * b);
  }
  if (operator !== '/' && operator !== '%') return ordered(operator, Number(a - b));
  if (b === 0n) fail('division by zero');
  // Division rounds down, so the remainder has the divisor's sign.
  const remainder = ((a % b) + b) % b;
  return integer(operator === '%' ? remainder : (a - remainder) / b);
}

function onStrings(operator: Operator, a: string, b: string): Value | undefined {
  if (operator !== '+' && operator !== '/') return ordered(operator, compareStrings(a, b));
  withinLimit(a.length + b.length);
  return operator === '+' ? a + b : joinVerbatim(a, b);
}

function contains(container: Value, item: Value): boolean | undefined {
  if (isArray(container)) return container.some((candidate) => equal(candidate, item));
  if (typeof item !== 'string') return undefined;
  if (isDict(container)) return container.has(item);
  return typeof container === 'string' ? container.includes(item) : undefined;
}

function compute(operator: Operator, left: Value, right: Value): Value | undefined {
  if (operator === 'in' || operator === 'not in') {
    const found = contains(right, left);
    return found === undefined ? undefined : found === (operator === 'in');
  }
  // Meson takes a boolean as the right operand of an integer.
  const operand = isInteger(left) && typeof right === 'boolean' ? Number(right) : right;
  if (operator === '==' || operator === '!=') {
    return typeOf(left) === typeOf(operand) ? equal(left, operand) === (operator === '==') : undefined;
  }
  if (typeof left === 'string') return typeof right === 'string' ? onStrings(operator, left, right) : undefined;
  if (isInteger(left)) return isInteger(operand) ? onIntegers(operator, BigInt(left), BigInt(operand)) : undefined;
  if (operator !== '+') return undefined;
  if (isArray(left)) {
    const added = isArray(right) ? right : [right];
    withinLimit(left.length + added.length);
    return left.concat(added);
  }
  return isDict(left) && isDict(right) ? new Map([...left, ...right]) : undefined;
}

export function applyOperator(operator: Operator, left: Value, right: Value): Value {
  return compute(operator, left, right) ?? fail(`${operator} does not work on ${typeOf(left)} and ${typeOf(right)}`);
}

/** `left += right`, for a `left` that nothing else holds. */
export function extend(left: Value, right: Value): Value {
  if (isArray(left)) {
    const added = isArray(right) ? right : [right];
    withinLimit(left.length + added.length);
    for (const item of added) (left as Value[]).push(item);
    return left;
  }
  if (!isDict(left) || !isDict(right)) return applyOperator('+', left, right);
  for (const [key, item] of right) (left as Map<string, Value>).set(key, item);
  return left;
}

function outside(index: number, what: string, length: number): never {
  fail(`index ${index} is outside this ${what} of length ${length}`);
}

export function itemAt<T>(items: readonly T[], index: number, what: string): T {
  return items.at(index) ?? outside(index, what, items.length);
}

export function missingKey(key: string, keys: Iterable<string>): never {
  fail(`the dictionary has no key '${key}'`, {
    remedy: didYouMean(key, keys) ?? 'Test it with in, or give get() a fallback.',
  });
}

/** `container[index]`, or nothing for an object, which may define it as a method. */
export function applyIndex(container: Value, index: Value): Value | undefined {
  if (isDict(container)) {
    if (typeof index !== 'string') fail(`a dictionary's key is a str, not ${typeOf(index)}`);
    return container.get(index) ?? missingKey(index, container.keys());
  }
  if (typeof container !== 'string' && !isArray(container) && !isRange(container)) return undefined;
  if (!isInteger(index) && typeof index !== 'boolean') fail(`an index is an int, not ${typeOf(index)}`);
  const position = Number(index);
  if (isRange(container)) {
    const { start, step, length } = container;
    const count = position < 0 ? position + length : position;
    return count >= 0 && count < length ? start + count * step : outside(position, 'range', length);
  }
  return itemAt(typeof container === 'string' ? characters(container) : container, position, typeOf(container));
}
