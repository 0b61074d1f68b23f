import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DiagnosticError } from '../../../src/host/diagnostics.ts';
import { parse } from '../../../src/meson/syntax/parser.ts';

function refusal(source) {
  try {
    parse(source, 'meson.build');
  } catch (error) {
    if (error instanceof DiagnosticError) return error.diagnostic;
    throw error;
  }
}

test.each([
  ['a = "text"', 1, 5, /single quotes/],
  ["a = 1\nb = 'open", 2, 5, /never ends/],
  ['f(1,\n  2', 2, 4, /expected ',' or '\)'/],
  ['if a\n  b = 1\n', 3, 1, /expected 'endif'/],
  ['endforeach', 1, 1, /closes nothing/],
  ['break', 1, 1, /outside a foreach/],
  ['a[0] = 1', 1, 1, /only a variable/],
  ['a = 1 < 2 < 3', 1, 11, /do not chain/],
  ['a = 1.5', 1, 7, /fractional/],
  ['f(a: 1, 2)', 1, 9, /positional argument follows/],
  ['a = b ? c ? 1 : 2 : 3', 1, 11, /ternary/],
  ["a = '''x\ny''' \u00a0", 2, 6, /U\+00A0/],
])('%j is refused at its place', (source, line, column, message) => {
  expect(refusal(source)).toMatchObject({ message: expect.stringMatching(message), place: { line, column } });
});

test.each([
  ['brackets', `a = ${'['.repeat(100_000)}`],
  ['operators', `a = 1${' + 1'.repeat(100_000)}`],
  ['methods', `a = b${'.c()'.repeat(100_000)}`],
  ['blocks', 'if a\n'.repeat(100_000)],
])('endless nesting of %s meets the limit, not the stack', (_kind, source) => {
  expect(refusal(source).message).toMatch(/nested more than 200 deep|chain has more than 2000/);
});

test('any input gives a tree or a diagnostic with a place', () => {
  const token = fc.constantFrom(
    ...`if elif else endif foreach endforeach break and or not in true a f ( ) [ ] { } , : ? . = += == < + - / %
        1 0x 0b2 'x' ' ''' f' \\ # '\\U99999999' '\\N{x}'`.split(/\s+/),
    '\n',
    ' ',
  );
  const source = fc.oneof(
    fc.array(token, { maxLength: 30 }).map((tokens) => tokens.join(' ')),
    fc.array(token, { maxLength: 30 }).map((tokens) => tokens.join('')),
    fc.string({ unit: 'binary' }),
  );
  const lineOfFault = (text) => refusal(text)?.place.line ?? 1;
  fc.assert(
    fc.property(source, (text) => lineOfFault(text) >= 1 && lineOfFault(text) <= text.split('\n').length),
    { numRuns: 5000 },
  );
});

test('characters beyond Latin-1 keep their value and their columns', () => {
  // The low bytes of these two are a quote and a line break.
  const [{ value }] = parse(
    "# \u2027 \u010a\nx = ['\u2027\u010a', '''\u{1f600}''', '\x80', 'plain']\n",
    'f',
  ).statements;
  expect(value.items.map((item) => item.value)).toEqual(['\u2027\u010a', '\u{1f600}', '\x80', 'plain']);
  expect(value.items[1].place).toMatchObject({ line: 2, column: 12 });
  expect(refusal('x = \u2018a\u2019').message).toContain('"\u2018" (U+2018)');
});
