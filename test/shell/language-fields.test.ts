import fc from 'fast-check';
import { expect, test } from 'vitest';
import { needs } from '../support/index.ts';
import { inBuiltInShell, inRealShell, SHOW } from './language-oracle.ts';

const joined = (part, maxLength) => fc.array(part, { maxLength }).map((parts) => parts.join(''));
const value = joined(fc.constantFrom('a', 'b', ' ', ' ', '\t', ':', ':', ',', '*', '.c'), 5).map((text) => `'${text}'`);
const separators = fc.constantFrom("IFS=''", "IFS=' '", 'IFS=:', "IFS=': '", "IFS=' \t:,'", 'IFS=a:', 'unset IFS');
const parameter = fc.constantFrom('${x}', '${y}', '${u}', '$1', '$@', '$*', '$#', '${#x}', '$(printf %s "$x")');
const operator = fc.constantFrom('u-', 'x:-', 'x+', 'y:+', 'x#', 'x%%', 'y##', 'y%');

const { word } = fc.letrec((tie) => {
  const operation = (operand) => fc.tuple(operator, tie(operand)).map(([head, text]) => `\${${head}${text}}`);
  const shallow = (...choices) => fc.oneof({ maxDepth: 2, depthIdentifier: 'word' }, ...choices);
  const literal = fc.constantFrom('a', ':', '*', '?', '\\ ', '\\*', "''", "'a :'");
  const inQuotes = tie('quoted').map((text) => `"${text}"`);
  return {
    word: joined(shallow(parameter, literal, inQuotes, operation('operand')), 3),
    operand: joined(shallow(parameter, literal, fc.constant(' '), inQuotes, operation('operand')), 2),
    quoted: joined(shallow(parameter, fc.constantFrom('a', ' ', ':', '*'), operation('quoted')), 2),
  };
});

const line = fc
  .tuple(value, value, fc.array(value, { maxLength: 3 }), separators, word)
  .map(([x, y, args, ifs, text]) => `x=${x} y=${y}; set -- ${args.join(' ')}; ${ifs}; show ${text}`);
const reading = fc
  .tuple(value, value, separators, fc.constantFrom('x', 'x y', 'x y z'))
  .map(([a, b, ifs, names]) => `y= z=; ${ifs}; echo ${a}${b} | { read ${names}; show "$x" "$y" "$z"; }`);

/** Many cases share one process of dash. Each prints one line, so a failure names its case. */
test.for([
  ['a word makes', line, 1000],
  ['read makes', reading, 200],
])('%s the same fields as in dash', async ([, arbitrary, count], context) => {
  needs(context, 'dash');
  const lines = fc.sample(arbitrary, count);
  const script = [SHOW, ...lines].join('\n');
  const expected = inRealShell('dash', script).stdout.split('\n');
  const actual = (await inBuiltInShell(script)).stdout.split('\n');
  const results = lines.map((text, index) => ({ text, dash: expected[index], builtIn: actual[index] }));
  const differences = results.filter(({ dash, builtIn }) => dash !== builtIn);
  expect(expected).toHaveLength(count + 1);
  expect(differences.sort((first, second) => first.text.length - second.text.length).slice(0, 10)).toEqual([]);
});
