import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configureProject, needs, scratch } from '../support/index.ts';
import { answering } from './support.ts';

const prefix = '#include <limits.h>';
const NUMBERS = [
  [{ kind: 'sizeof', type: 'int' }, 4],
  [{ kind: 'sizeof', type: 'struct absent' }, -1],
  [{ kind: 'alignment', type: 'short' }, 2],
  [{ kind: 'compute-int', expression: '-300' }, -300],
  [{ kind: 'compute-int', expression: 'LONG_MAX', prefix }, 2n ** 63n - 1n],
  [{ kind: 'compute-int', expression: 'LONG_MIN + 1', prefix }, 1n - 2n ** 63n],
];

test.for([
  ['gcc', 'c', ''],
  ['gcc', 'c', '-std=c89 -pedantic-errors -Wall -Wextra -Werror'],
  ['g++', 'cpp', '-std=c++98 -pedantic-errors'],
  ['gcc', 'c', '-flto'],
  ['clang', 'c', '-flto=thin -fvisibility=hidden -fsanitize=cfi -fno-sanitize-ignorelist'],
])('%s measures in %s with "%s", natively and for another machine', async ([cc, language, words], context) => {
  needs(context, cc, 'ld.lld');
  const flags = {
    optionArgs: words.split(' ').filter(Boolean),
    optionLinkArgs: cc === 'clang' ? ['-fuse-ld=lld'] : [],
  };
  // Searching for 63 bits takes seventy compiles, which once is enough.
  const foreign = words === '-flto' || words === '' ? NUMBERS : NUMBERS.slice(0, 4);
  const cases = [...NUMBERS.map(([check, number]) => [{ ...check, native: true }, number]), ...foreign];
  const { value } = await answering(
    cases.map(([check]) => ({ ...check, flags })),
    { command: [cc], language },
  );
  expect(value.map(({ number }) => number)).toEqual(cases.map(([, number]) => number));
});

test('a native size needs a program that links, as under Meson', async () => {
  const check = { kind: 'sizeof', type: 'int', flags: { dependencyLinkArgs: ['-lno-such-library'] } };
  const { value } = await answering([{ ...check, native: true }, check]);
  expect(value.map(({ number }) => number)).toEqual([-1, 4]);
});

test('the look-ahead runs no expression that could do something', () => {
  const mark = `${scratch()}/mark`;
  const { status } = configureProject(
    {
      'meson.build': `project('p', 'c')
cc = meson.get_compiler('c')
if cc.compiles('#include <immintrin.h>\\nno C')
  cc.compute_int('creat("${mark}", 0600)', prefix: '#include <fcntl.h>')
endif`,
    },
    ['--no-cache'],
  );
  expect([status, existsSync(mark)]).toEqual([0, false]);
});

test('compute_int() keeps 64 bits, also from the cache, and natively takes what is no constant', () => {
  const project = {
    'meson.build': `project('p', 'c')
cc = meson.get_compiler('c')
message(cc.compute_int('LONG_MAX', prefix: '${prefix}') - 1, cc.compute_int('atoi("12")', prefix: '#include <stdlib.h>'))`,
  };
  for (const run of ['cold', 'warm']) expect(configureProject(project).stdout, run).toContain('9223372036854775806 12');
});
