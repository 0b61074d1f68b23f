import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exec, needs, scratch } from '../support/index.ts';
import { withKind } from './differential/checks.ts';
import { answering, buildLibrary, compilerOf, probing } from './support.ts';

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

const oks = async (checks, options) => (await answering(checks, options)).value.map(({ ok }) => ok);

test.for(['gcc', 'clang'])('with %s, a function that never returns hides no other', async (cc, context) => {
  needs(context, cc);
  const checks = withKind('function', 'name', ['abort', 'absent_one', '_exit', 'absent_two'], {
    flags: { args: ['-O2'] },
  });
  expect(await oks(checks, { command: [cc] })).toEqual([true, false, true, false]);
});

test.for(['bfd', 'gold', 'lld', 'mold'])(
  'with %s, an underlinked library fails as it does alone',
  async (ld, context) => {
    needs(context, `ld.${ld}`);
    const root = scratch();
    buildLibrary(`${root}/libtop.so`, 'int dep(void); int top(void) { return dep(); }');
    const flags = { args: [`-fuse-ld=${ld}`, `${root}/libtop.so`] };
    const checks = [
      ...withKind('function', 'name', ['top', 'puts'], { flags }),
      { kind: 'links', source: 'int top(void); int main(void) { return top(); }', flags },
    ];
    const lone = await oks(checks, { alone: true });
    expect(await oks(checks)).toEqual(lone);
    // mold 1 does not look at what libraries need.
    if (ld !== 'mold') expect([lone[0], lone[2]]).toEqual([false, false]);
  },
);

test('a header that only the assembler refuses is not usable', async () => {
  const root = scratch({ 'top.h': '__asm__("no_such_instruction r0");\nint one, two;\n' });
  const shared = { header: 'top.h', flags: { args: [`-I${root}`] } };
  const checks = [{ kind: 'usable-header', ...shared }, ...withKind('header-symbol', 'symbol', ['one', 'two'], shared)];
  expect(await oks(checks)).toEqual([false, false, false]);
});

test("one flag's test does not turn on the -Wformat that another turns off", async () => {
  const flags = { optionArgs: ['-Wformat', '-Werror=format-security'] };
  const checks = ['-Wno-format', '-Wall', '-Wshadow', '-Wundef'].map((flag) => ({
    kind: 'flag',
    tested: [flag],
    flags,
  }));
  expect(await oks(checks)).toEqual([false, true, true, true]);
});

test("under -Werror, one check's use of a function does not quiet the warning for another", async () => {
  const root = scratch({ 'top.h': 'static int unused(void) { return 0; }\ntypedef int number;\n' });
  const shared = { prefix: '#include <top.h>', flags: { args: [`-I${root}`, '-Wunused-function', '-Werror'] } };
  expect(await oks(withKind('function', 'name', ['unused', 'absent'], shared))).toEqual([true, false]);
  expect(await oks(withKind('type', 'type', ['number', 'int'], shared))).toEqual([false, false]);
});

test("one program's sections and hidden symbols are not another's", async () => {
  const sources = [
    'int held __attribute__((section("mine"))) = 1; int main(void) { return 0; }',
    'extern char __start_mine[]; int main(void) { return __start_mine[0]; }',
    'int puts(const char *) __attribute__((visibility("hidden"))); int main(void) { return puts(""); }',
    'int puts(const char *); int main(void) { return puts(""); }',
  ];
  expect(await oks(withKind('links', 'source', sources))).toEqual([true, false, false, true]);
});

test('macros that count are expanded as they are alone', async () => {
  const prefix = '#define A __COUNTER__\n#define B __COUNTER__\n#define C __LINE__\n#define D __LINE__';
  const checks = withKind('define', 'name', ['A', 'B', 'C', 'D'], { prefix });
  expect((await answering(checks)).value).toEqual((await answering(checks, { alone: true })).value);
});

test('a library is one only if the linker takes it', async () => {
  const root = scratch({ 'libtext.so': 'no script', 'libtext.a': '' });
  buildLibrary(`${root}/libgood.so`, 'int good;');
  exec(['gcc', '-fPIE', '-pie', '-xc', '-', '-o', `${root}/libprogram.so`], { input: 'int main(void) { return 0; }' });
  writeFileSync(`${root}/libcut.so`, readFileSync(`${root}/libgood.so`).subarray(0, 2000));
  const { value } = await probing(async (probes) => {
    const request = { compiler: await compilerOf(probes), dirs: [root], type: 'shared' };
    return Promise.all(['good', 'program', 'cut', 'text'].map((name) => probes.findLibrary({ ...request, name })));
  });
  expect(value.map(({ linkArgs }) => linkArgs)).toEqual([[`${root}/libgood.so`], undefined, undefined, undefined]);
});
