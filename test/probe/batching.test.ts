import { expect, test } from 'vitest';
import { scratch } from '../support/index.ts';
import { withKind } from './differential/checks.ts';
import { answering } from './support.ts';

test('programs with the same slow header read it once', async () => {
  const root = scratch({ 'my-intrin.h': 'int taken(int);\n' });
  const sources = [1, 2].map(
    (n) => `#include <my-intrin.h>\nstatic int f(void) { return ${n}; }\nint main(void) { return f(); }`,
  );
  const { processes } = await answering(withKind('compiles', 'source', sources, { flags: { args: [`-I${root}`] } }));
  expect(processes.filter((title) => title.includes('program'))).toEqual([
    '2 checks like a program with my-intrin.h (compile)',
  ]);
});

test('many simple checks take a handful of runs', async () => {
  const { value, processes } = await answering([
    ...['-Wshadow', '-Wundef', '-Wvla', '-Wno-such', '-Wnone'].map((tested) => ({ kind: 'flag', tested: [tested] })),
    ...withKind('function', 'name', ['puts', 'fopen', 'absent_one', 'dup2', 'absent_two']),
    ...withKind('header', 'header', ['stdio.h', 'absent.h', 'errno.h']),
  ]);
  expect(value.filter(({ ok }) => ok)).toHaveLength(8);
  expect(processes.filter((title) => !title.startsWith('gcc '))).toHaveLength(5);
});
