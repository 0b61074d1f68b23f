/** Any object of the language: plain data, whose tag selects its methods. */
export interface MesonObject {
  readonly type: string;
  /** Only a mutable object has this. Assigning one to a variable copies it. */
  readonly copy?: () => MesonObject;
}

export interface Dict<T = Value> extends ReadonlyMap<string, T> {}

/** An integer is a `bigint` only when a `number` cannot hold it exactly. */
export type Value = string | number | bigint | boolean | readonly Value[] | Dict | MesonObject;

export const DISABLER: MesonObject = { type: 'disabler' };

/** In the look-ahead: a value that cannot be had yet. It absorbs whatever is computed from it. */
export const UNKNOWN: MesonObject = { type: 'unknown' };

export interface Range extends MesonObject {
  readonly type: 'range';
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

export const isRange = (value: Value): value is Range => typeOf(value) === 'range';
export const isArray: (value: unknown) => value is readonly Value[] = Array.isArray;
export const isDict = (value: unknown): value is Dict => value instanceof Map;
export const isInteger = (value: unknown): value is number | bigint =>
  typeof value === 'number' || typeof value === 'bigint';

export function typeOf(value: Value): string {
  if (typeof value === 'string') return 'str';
  if (typeof value === 'boolean') return 'bool';
  if (typeof value !== 'object') return 'int';
  if (isArray(value)) return 'array';
  return value instanceof Map ? 'dict' : (value as MesonObject).type;
}

export function integer(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function flatten(values: readonly Value[], into: Value[] = []): Value[] {
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as Value;
    if (isArray(value)) flatten(value, into);
    else into.push(value);
  }
  return into;
}

/** Where Meson takes any value as a condition: only false, 0 and what is empty do not hold. */
export function isTruthy(value: Value): boolean {
  if (isArray(value)) return value.length > 0;
  return isDict(value) ? value.size > 0 : Boolean(value);
}

/** Equality of containers' items. As in Meson, `true` there equals 1. */
export function equal(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a === 'boolean' || typeof b === 'boolean') {
    return (typeof a === 'number' || typeof b === 'number') && Number(a) === Number(b);
  }
  if (typeof a !== 'object' || typeof b !== 'object') return false;
  if (isArray(a))
    return isArray(b) && a.length === b.length && a.every((item, index) => equal(item, b[index] as Value));
  if (isDict(a)) {
    return (
      isDict(b) && a.size === b.size && [...a].every(([key, item]) => b.has(key) && equal(item, b.get(key) as Value))
    );
  }
  // Two files are the same file however they were named.
  return typeOf(a) === 'file' && typeOf(b) === 'file' && 'path' in a && 'path' in b && a.path === b.path;
}
