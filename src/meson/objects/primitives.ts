/** The methods of integers, booleans, arrays and dictionaries. */
import { fail } from '../../host/diagnostics.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { compareStrings, itemAt, missingKey, withinLimit } from '../interpreter/operators.ts';
import { kw, type Type, t } from '../interpreter/types.ts';
import { type Dict, equal, flatten, isArray, type Value } from '../interpreter/values.ts';

const array: Type<readonly Value[]> = { ...t.array(t.any), name: 'array' };
const dict: Type<Dict> = { ...t.dict(t.any), name: 'dict' };
const effect = 'none';

const sortedKeys = (self: Dict): string[] => [...self.keys()].sort(compareStrings);

function holds(items: readonly Value[], wanted: Value): boolean {
  return items.some((item) => equal(item, wanted) || (isArray(item) && holds(item, wanted)));
}

function slice(items: readonly Value[], start: number | undefined, stop: number | undefined, step: number): Value[] {
  if (step === 0) fail('the step of slice() cannot be 0');
  if (start !== undefined && stop === undefined) fail('slice() takes both start and stop, or neither');
  const [lowest, highest] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const clamp = (index: number): number =>
    Math.min(highest, Math.max(lowest, index < 0 ? index + items.length : index));
  const from = start === undefined ? (step > 0 ? lowest : highest) : clamp(start);
  const to = stop === undefined ? (step > 0 ? highest : lowest) : clamp(stop);
  return Array.from(
    { length: Math.max(0, Math.ceil((to - from) / step)) },
    (_, count) => items[from + count * step] as Value,
  );
}

export const primitiveBuiltins: readonly Builtin[] = [
  defineMethod(t.wideInt, 'is_even', { effect, summary: 'Whether it is even.' }, (self) => BigInt(self) % 2n === 0n),
  defineMethod(t.wideInt, 'is_odd', { effect, summary: 'Whether it is odd.' }, (self) => BigInt(self) % 2n !== 0n),
  defineMethod(
    t.wideInt,
    'to_string',
    {
      effect,
      summary: 'Its decimal digits, padded with zeros to `fill` characters.',
      keywords: { fill: kw(t.int, { default: 0, since: '1.3.0' }) },
    },
    (self, { fill }) => {
      withinLimit(fill);
      return self < 0 ? `-${String(-self).padStart(fill - 1, '0')}` : String(self).padStart(fill, '0');
    },
  ),

  defineMethod(t.bool, 'to_int', { effect, summary: '1 or 0.' }, (self) => Number(self)),
  defineMethod(
    t.bool,
    'to_string',
    {
      effect,
      summary: "'true' or 'false', or one of the two strings given.",
      optional: { true_str: t.str, false_str: t.str },
    },
    (self, { true_str, false_str }) => {
      if (true_str !== undefined && false_str === undefined) fail('to_string() takes both strings, or neither');
      return (self ? true_str : false_str) || String(self);
    },
  ),

  defineMethod(array, 'length', { effect, summary: 'The number of items.' }, (self) => self.length),
  defineMethod(
    array,
    'flatten',
    { effect, since: '1.9.0', summary: 'Its items, with nested arrays spliced in.' },
    (self) => flatten(self),
  ),
  defineMethod(
    array,
    'contains',
    {
      effect,
      summary: 'Whether it, or an array inside it, holds the item.',
      positional: { item: t.any },
      keepArrays: true,
    },
    (self, { item }) => holds(self, item),
  ),
  defineMethod(
    array,
    'get',
    {
      effect,
      summary: 'The item at an index, which counts from the end when negative.',
      positional: { index: t.int },
      optional: { fallback: t.any },
      keepArrays: true,
    },
    (self, { index, fallback }) => self.at(index) ?? fallback ?? itemAt(self, index, 'array'),
  ),
  defineMethod(
    array,
    'slice',
    {
      effect,
      since: '1.10.0',
      summary: 'Every `step`-th item from `start` up to, but without, `stop`.',
      optional: { start: t.int, stop: t.int },
      keywords: { step: kw(t.int, { default: 1 }) },
    },
    (self, { start, stop, step }) => slice(self, start, stop, step),
  ),

  defineMethod(dict, 'keys', { effect, summary: 'Its keys, sorted.' }, sortedKeys),
  defineMethod(dict, 'values', { effect, since: '1.10.0', summary: 'Its values, in the order of keys().' }, (self) =>
    sortedKeys(self).map((key) => self.get(key) as Value),
  ),
  defineMethod(
    dict,
    'has_key',
    { effect, summary: 'Whether it has the key.', positional: { key: t.str } },
    (self, { key }) => self.has(key),
  ),
  defineMethod(
    dict,
    'get',
    {
      effect,
      summary: 'The value of a key.',
      positional: { key: t.str },
      optional: { fallback: t.any },
      keepArrays: true,
    },
    (self, { key, fallback }) => self.get(key) ?? fallback ?? missingKey(key, self.keys()),
  ),
];
