import { expect, test } from 'vitest';
import { checkArguments } from '../../src/probe/arguments.ts';
import { needs, scratch } from '../support/index.ts';
import { answering, compilerOf, probing } from './support.ts';

const STAT = '#include <sys/stat.h>';
const CASES = [
  [{ kind: 'flag', tested: ['-Wshadow'] }, { ok: true }],
  [{ kind: 'flag', tested: ['-Wno-such-warning'] }, { ok: false }],
  [{ kind: 'flag', tested: ['-Wall', '-Werror=format-security'] }, { ok: true }],
  [{ kind: 'link-flag', tested: ['-Wl,-z,nonsense'] }, { ok: false }],
  [{ kind: 'function', name: 'strlen' }, { ok: true }],
  [{ kind: 'function', name: 'alloca' }, { ok: true }],
  [{ kind: 'function', name: '__builtin_expect' }, { ok: true }],
  [
    { kind: 'function', name: 'chflags' },
    { ok: false, output: expect.stringContaining('stub') },
  ],
  [{ kind: 'function', name: 'puts', prefix: STAT }, { ok: false }],
  [{ kind: 'function', name: 'mkdir', prefix: STAT }, { ok: true }],
  [{ kind: 'header', header: 'stdio.h' }, { ok: true }],
  [
    { kind: 'header', header: 'no/such.h' },
    { ok: false, output: 'no/such.h: no such header' },
  ],
  [{ kind: 'usable-header', header: 'bits/byteswap.h' }, { ok: false }],
  [{ kind: 'header-symbol', header: 'stdio.h', symbol: 'FILE' }, { ok: true }],
  [{ kind: 'header-symbol', header: 'stdio.h', symbol: 'EOF' }, { ok: true }],
  [{ kind: 'header-symbol', header: 'stdio.h', symbol: 'mkdir' }, { ok: false }],
  [{ kind: 'members', type: 'struct stat', members: ['st_size', 'st_mode'], prefix: STAT }, { ok: true }],
  [{ kind: 'members', type: 'struct stat', members: ['st_size', 'st_none'], prefix: STAT }, { ok: false }],
  [{ kind: 'type', type: 'struct stat' }, { ok: false }],
  [
    { kind: 'define', name: 'A', prefix: '#define A "x" "y"' },
    { ok: true, text: '"xy"' },
  ],
  [
    { kind: 'define', name: 'A', prefix: '#define A' },
    { ok: true, text: '' },
  ],
  [{ kind: 'define', name: 'A', prefix: '#error' }, { ok: false }],
  [{ kind: 'sizeof', type: 'short' }, { number: 2 }],
  [
    { kind: 'sizeof', type: 'struct none' },
    { ok: false, number: -1 },
  ],
  [{ kind: 'sizeof', type: 'fpos_t', native: true }, { ok: true }],
  [{ kind: 'sizeof', type: 'fpos_t' }, { ok: false }],
  [{ kind: 'alignment', type: 'int' }, { number: 4 }],
  [{ kind: 'compute-int', expression: 'INT_MIN + 1', prefix: '#include <limits.h>' }, { number: -2147483647 }],
  [{ kind: 'function-attribute', name: 'noreturn' }, { ok: true }],
  [{ kind: 'function-attribute', name: 'dllimport' }, { ok: false }],
  [{ kind: 'sanity', run: true }, { ok: true }],
  [{ kind: 'compiles', source: 'int f(void); int g(void) { return f(); }' }, { ok: true }],
  [{ kind: 'links', source: 'int g(void) { return 0; }' }, { ok: false }],
  [
    { kind: 'runs', source: '#include <stdio.h>\nint main(void) { puts("hi"); return 3; }' },
    { ok: true, run: { status: 3, stdout: 'hi\n' } },
  ],
  [{ kind: 'verbatim', mode: 'preprocess', source: 'X', args: ['-DX=7'] }, { text: expect.stringContaining('7') }],
];

test.for(['gcc', 'clang'])('%s answers each kind of check', async (cc, context) => {
  needs(context, cc);
  const { value } = await answering(
    CASES.map(([check]) => check),
    { command: [cc] },
  );
  for (const [index, [check, expected]] of CASES.entries())
    expect.soft(value[index], JSON.stringify(check)).toMatchObject(expected);
});

test('C++ finds templates, and refuses the flags of C', async (context) => {
  needs(context, 'g++');
  const prefix = '#include <stddef.h>\nnamespace n { template <class T> struct box {}; }';
  const { value } = await answering(
    [
      { kind: 'header-symbol', header: 'stddef.h', symbol: 'n::box', prefix },
      { kind: 'flag', tested: ['-Wstrict-prototypes'] },
      { kind: 'flag', tested: ['-Wnon-virtual-dtor'] },
      { kind: 'function', name: 'puts' },
    ],
    { command: ['g++'], language: 'cpp' },
  );
  expect(value.map(({ ok }) => ok)).toEqual([true, false, true, true]);
});

test('flags are ordered and merged as Meson does', async () => {
  const { value: compiler } = await probing((probes) => compilerOf(probes));
  const flags = {
    dependencyArgs: ['-I/a', '-DX', '-isystem/usr/include'],
    dependencyLinkArgs: ['-lone', '-ltwo', '-lone'],
    optionArgs: ['-Wl,-z,now', '-O2'],
    args: ['-I/b', '-DX'],
  };
  expect(checkArguments(compiler, 'link', flags).join(' ')).toBe(
    '-I/b -I/a -O2 -D_FILE_OFFSET_BITS=64 -O0 -DX -Wl,--start-group -lone -ltwo -Wl,--end-group',
  );
});

test('the log is the same with one job, many jobs and a filled cache', async () => {
  const checks = CASES.slice(0, 16).map(([check]) => check);
  const cache = scratch();
  const { log } = await answering(checks, { jobs: 1 });
  expect(log).toContain('function chflags: no');
  expect((await answering(checks, { jobs: 8, cache })).log).toBe(log);
  expect((await answering(checks, { cache })).log).toBe(log);
});
