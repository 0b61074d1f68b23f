// Random expressions, some of them wrong, must mean here what they mean to Meson.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configureProject, exec, needs } from '../../support/index.ts';

const COUNT = Number(process.env.EXPRESSIONS ?? 400);

const quoted = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((all) => `'${all.join('')}'`);
const text = quoted([
  'a',
  'B',
  'ab',
  ' ',
  '/',
  '.',
  '-',
  '_',
  '1',
  '20',
  'é',
  '😀',
  '\\t',
  '\\x41',
  '\\\\',
  "\\'",
  '\\q',
]);
const version = quoted(['1', '2', '10', '.', '.0', 'a', 'rc', '-', '01']);
const key = fc.constantFrom("'a'", "'b'", "'c'");
const small = fc.integer({ min: -3, max: 4 });

/** A template whose holes are arbitraries. */
const form = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
const pick = (words) => fc.constantFrom(...words.split(','));

const { any } = fc.letrec((tie) => {
  const [int, str, bool, array, dict, any] = ['int', 'str', 'bool', 'array', 'dict', 'any'].map(tie);
  const kind = (...forms) => fc.oneof({ maxDepth: 4, depthIdentifier: 'expression', depthSize: 'medium' }, ...forms);
  return {
    any: fc.oneof(int, str, bool, array, dict),
    int: kind(
      fc.oneof(fc.nat(12).map(String), pick('0x1F,0o17,0b101,9007199254740993,4294967296')),
      form`(${int} ${pick('+,-,*,/,%')} ${int})`,
      form`(${int} - ${int} * ${int} % ${int})`,
      form`(-${int})`,
      form`${array}.length()`,
      form`${bool}.to_int()`,
      form`${int}.to_string().to_int()`,
      form`(${bool} ? ${small} : ${small})`,
    ),
    str: kind(
      text,
      form`(${str} ${pick('+,/')} ${str})`,
      form`${str}.${pick('to_upper,to_lower,underscorify,strip')}()`,
      form`${str}.strip(${text})`,
      form`${str}.substring(${small}, ${small})`,
      form`${str}.replace(${text}, ${str})`,
      form`${str}[${small}]`,
      form`${str}.join(${str}.split())`,
      form`'@1@:@0@'.format(${str}, ${int})`,
      form`join_paths(${str}, ${str}, ${str})`,
      form`${bool}.to_string('yes', 'no')`,
    ),
    bool: kind(
      pick('true,false'),
      form`(${bool} ${pick('and,or,==,!=')} ${bool})`,
      form`(not ${bool} or ${bool} and ${bool})`,
      form`(${int} ${pick('<,<=,>,>=,==,!=')} ${int})`,
      form`(${str} ${pick('<,>=,==,!=,in,not in')} ${str})`,
      form`(${array} == ${array})`,
      form`(${any} ${pick('in,not in')} ${array})`,
      form`(${key} in ${dict})`,
      form`${array}.contains(${any})`,
      form`${str}.${pick('contains,startswith,endswith')}(${text})`,
      form`${version}.version_compare('${pick('<,<=,>,>=,==,!=,=,')}' + ${version})`,
      form`(${int}).${pick('is_even,is_odd')}()`,
    ),
    array: kind(
      fc.constant('[]'),
      form`[${any}]`,
      form`[${any}, ${any}, ${any}]`,
      form`(${array} + ${any})`,
      form`${str}.split(${pick("' ','a','/','ab'")})`,
      form`${dict}.keys()`,
      form`[${array}[${small}], ${array}.get(${small}, 'none')]`,
      form`[${dict}.get(${key}, 0)]`,
      form`[${str} ${pick('+,/,<,==')} ${any}]`,
    ),
    dict: kind(fc.constant('{}'), form`{${key}: ${any}, ${key}: ${any}}`, form`(${dict} + {${key}: ${any}})`),
  };
});

/** Each expression has an optional subproject of its own, so that one that fails does not hide the rest. */
function projectOf(expressions) {
  const root = `project('oracle')
foreach index : range(${expressions.length})
  sub = subproject(index.to_string(), required: false)
  message('value', index, sub.found() ? [sub.get_variable('value')] : 'refused')
endforeach
`;
  const subprojects = expressions.map((expression, index) => [
    `subprojects/${index}/meson.build`,
    `project('p${index}')\nvalue = ${expression}\n`,
  ]);
  return { 'meson.build': root, ...Object.fromEntries(subprojects) };
}

const valuesIn = (output) => [...output.matchAll(/^Message: value \d+ (.*)$/gm)].map((match) => match[1]);

test('random expressions have the values that Meson gives them', (context) => {
  needs(context, 'meson', 'ninja');
  const expressions = fc.sample(any, COUNT);
  const ours = configureProject(projectOf(expressions));
  const theirs = exec(['meson', 'setup', join(ours.build, '../meson'), ours.source], { env: { LC_ALL: 'C.UTF-8' } });
  const [actual, expected] = [valuesIn(ours.stdout), valuesIn(theirs.stdout)];
  expect(expected, theirs.output.slice(-2000)).toHaveLength(COUNT);
  expect(expected.filter((value) => value !== 'refused').length).toBeGreaterThan(COUNT / 2);
  expect(expected).toContain('refused');
  const disagreements = expressions
    .map((expression, index) => ({ expression, ours: actual[index], meson: expected[index] }))
    .filter(({ ours, meson }) => ours !== meson)
    .sort((a, b) => a.expression.length - b.expression.length);
  expect(disagreements.slice(0, 5), ours.stderr.slice(-500)).toEqual([]);
});
