import { fail } from '../../host/diagnostics.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { stringify } from '../interpreter/format.ts';
import { characters, withinLimit } from '../interpreter/operators.ts';
import { t } from '../interpreter/types.ts';
import { integer, typeOf, type Value } from '../interpreter/values.ts';
import { versionSatisfies } from '../interpreter/version.ts';

const effect = 'none';

// Meson's blanks and line breaks are Python's, which include the ASCII separators.
const BREAKS = '\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029';
const BLANKS = `${BREAKS} \t\x1f\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000`;
const LINE_BREAK = new RegExp(`\r\n|[${BREAKS}]`);
const BLANK_RUN = new RegExp(`[${BLANKS}]+`);

function strip(text: string, unwanted: string): string {
  const all = characters(text);
  const wanted = (character: string): boolean => !unwanted.includes(character);
  return all.slice(Math.max(0, all.findIndex(wanted)), all.findLastIndex(wanted) + 1).join('');
}

function toInteger(text: string): number | bigint {
  const [, sign, digits] = /^([+-]?)(\d+(?:_\d+)*)$/.exec(strip(text, BLANKS)) ?? fail(`'${text}' is not an integer`);
  return integer(BigInt(`${sign}${digits?.replaceAll('_', '')}`));
}

function joined(pieces: readonly string[], separator: string): string {
  withinLimit(pieces.reduce((length, piece) => length + piece.length + separator.length, 0));
  return pieces.join(separator);
}

/** Projects pass objects to format(), though that is not documented. A file gives its path. */
function formatArgument(value: Value): string {
  const type = typeOf(value);
  if (type === 'file') return (value as unknown as { path: string }).path;
  return typeof value !== 'object' || ['array', 'dict', 'feature'].includes(type) ? stringify(value) : `<${type}>`;
}

export const stringBuiltins: readonly Builtin[] = [
  defineMethod(
    t.str,
    'contains',
    { effect, summary: 'Whether the fragment is in it.', positional: { fragment: t.str } },
    (self, { fragment }) => self.includes(fragment),
  ),
  defineMethod(
    t.str,
    'startswith',
    { effect, summary: 'Whether it starts so.', positional: { fragment: t.str } },
    (self, { fragment }) => self.startsWith(fragment),
  ),
  defineMethod(
    t.str,
    'endswith',
    { effect, summary: 'Whether it ends so.', positional: { fragment: t.str } },
    (self, { fragment }) => self.endsWith(fragment),
  ),
  defineMethod(t.str, 'to_lower', { effect, summary: 'It in lower case.' }, (self) => self.toLowerCase()),
  defineMethod(t.str, 'to_upper', { effect, summary: 'It in upper case.' }, (self) => self.toUpperCase()),
  defineMethod(t.str, 'to_int', { effect, summary: 'The decimal integer that it spells.' }, toInteger),
  defineMethod(
    t.str,
    'underscorify',
    { effect, summary: 'It with `_` for all but ASCII letters and digits.' },
    (self) => self.replace(/[^a-zA-Z0-9]/gu, '_'),
  ),
  defineMethod(
    t.str,
    'format',
    { effect, summary: 'It with `@0@`, `@1@` and so on replaced by the arguments.', rest: t.any, keepArrays: true },
    (self, { rest }) =>
      self.replace(/@(\d+)@/g, (placeholder, index: string) =>
        formatArgument(rest[Number(index)] ?? fail(`format() has no argument for ${placeholder}`)),
      ),
  ),
  defineMethod(
    t.str,
    'join',
    { effect, summary: 'The arguments with this string between them.', rest: t.str },
    (self, { rest }) => joined(rest, self),
  ),
  defineMethod(
    t.str,
    'replace',
    {
      effect,
      since: '0.58.0',
      summary: 'It with every `old` replaced.',
      positional: { old: t.str, new: t.str },
    },
    (self, args) => joined(args.old === '' ? ['', ...characters(self), ''] : self.split(args.old), args.new),
  ),
  defineMethod(
    t.str,
    'split',
    { effect, summary: 'Its parts between separators, or between runs of blanks.', optional: { separator: t.str } },
    (self, { separator }, context) => {
      if (separator === '') fail('the separator of split() cannot be empty');
      if (separator !== undefined) return self.split(separator);
      return context.run.request.wordLists?.get(self) ?? self.split(BLANK_RUN).filter(Boolean);
    },
  ),
  defineMethod(t.str, 'splitlines', { effect, since: '1.2.0', summary: 'Its lines, without their ends.' }, (self) => {
    const lines = self.split(LINE_BREAK);
    return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
  }),
  defineMethod(
    t.str,
    'strip',
    {
      effect,
      summary: 'It without blanks, or without these characters, at either end.',
      optional: { characters: t.str },
    },
    (self, args) => strip(self, args.characters ?? BLANKS),
  ),
  defineMethod(
    t.str,
    'substring',
    {
      effect,
      since: '0.56.0',
      summary: 'The characters from `start` up to, but without, `end`; negative ones count from the end.',
      optional: { start: t.int, end: t.int },
    },
    (self, { start, end }) => characters(self).slice(start, end).join(''),
  ),
  defineMethod(
    t.str,
    'version_compare',
    { effect, summary: "Whether it meets every constraint, such as '>=1.2'.", rest: t.str, restAtLeast: 1 },
    (self, { rest }, context) => {
      if (rest.length > 1) context.newIn('1.8.0', 'version_compare() with several constraints');
      return rest.every((constraint) => versionSatisfies(self, constraint));
    },
  ),
];
