import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { needs, scratch } from '../support/index.ts';
import { answering, buildLibrary } from './support.ts';

/** More rounds for a soak test: TSCONFIGURE_TEST_ROUNDS=50 npx vitest run test/probe/batching */
const ROUNDS = Number(process.env.TSCONFIGURE_TEST_ROUNDS ?? 1);
let root = '';

beforeAll(() => {
  root = scratch({
    'first.h':
      '#define FROM_FIRST 1\ntypedef int number;\nstruct pair { int left; };\nint in_one(void);\nint nowhere(void);\n',
    'needs-first.h': 'number doubled(number value);\n',
    'clash.h': 'typedef long number;\nstruct pair { int right; };\n#define in_one in_two\nint in_two(void);\n',
    'inline.h': 'int nowhere(void);\nint in_one(void);\nstatic inline int wraps(void) { return nowhere(); }\n',
    'my-intrin.h': 'int taken(int);\nint in_one(void);\nint nowhere(void);\n',
    'broken.h': '#error not for you\n',
    'hostile.h': '#define BRACE }\n#define OPEN {\nstruct opaque;\nint old(void) __attribute__((deprecated));\n',
  });
  buildLibrary(`${root}/libone.a`, 'int in_one(void) { return 1; }');
  buildLibrary(`${root}/libtwo.so`, 'int in_two(void) { return 2; }');
  buildLibrary(`${root}/libneedy.a`, 'int callback(void); int needy(void) { return callback(); }');
});

const of = (...values) => fc.constantFrom(...values);
const HEADERS = ['first.h', 'needs-first.h', 'clash.h', 'inline.h', 'broken.h', 'hostile.h', 'absent.h', 'stddef.h'];
const header = of(...HEADERS);
const prefix = of('', '', '#define _GNU_SOURCE', ...HEADERS.map((name) => `#include <${name}>`));
const name = of(
  ...['in_one', 'in_two', 'needy', 'nowhere', 'wraps', 'old', 'puts', 'alloca', 'chflags', 'cos', 'main'],
  ...['FROM_FIRST', 'number', 'doubled', 'BRACE', 'OPEN', 'size_t', 'int'],
);
const type = of('number', 'struct pair', 'struct opaque', 'size_t', 'nothing', 'BRACE', 'union pair', 'void');
const flag = of(
  ...['-Wformat', '-Wformat-security', '-Wno-format', '-Werror=format-security', '-Wshadow', '-Wno-such', '-Wnone'],
  ...['-w', '-Werror', '-Wnon-virtual-dtor', '-fwrapv', '-fnone', '-D_A=1', '-D_A=2', '-U_A', '-Wformat=9', '-Wall'],
  ...['-Wtraditional', '-Wpadded', '-Wunused-macros', '-Wformat-y2k', '-Wnonnull', '-fcommon', '-fno-common'],
);
const program = of(
  'int main(void) { return 0; }',
  'int callback(void) { return 0; } int main(void) { return callback(); }',
  'int callback(void); int main(void) { return callback(); }',
  'int needy(void); int main(void) { return needy(); }',
  'int needy(void); int callback(void) { return 0; } int main(void) { return needy(); }',
  'int in_one(void); int in_two(void); int main(void) { return in_one() + in_two(); }',
  'int in_one(void) { return 1; } int main(void) { return in_one(); }',
  'int nowhere(void) __attribute__((weak)); int main(void) { return nowhere != 0; }',
  'int nowhere(void); int main(void) { return nowhere(); }',
  'extern int shared; int main(void) { return shared; }',
  'int shared; int main(void) { return shared; }',
  'extern __thread int in_one; int main(void) { return in_one; }',
  'int no_main(void) { return 0; }',
  'int main(void) { return undeclared; }',
  '#include <first.h>\nint main(void) { number n = FROM_FIRST; return n; }',
  'int main(void) { number n = FROM_FIRST; return n; }',
);
const slowProgram = of(
  'static int helper(void) { return 1; } int main(void) { return helper(); }',
  'static int helper(int n) { if (n) { return 2; } return 0; } int main(int argc, char *argv[]) { return helper(argc + !argv); }',
  'int main(void) { return helper(); }',
  'int main(void) { return in_one(); }',
  'int main(void) { return nowhere(); }',
  'static int taken(void) { return 0; } int main(void) { return taken(); }',
  'static int nowhere(void) { return 0; } int main(void) { return nowhere(); }',
  'int global; int main(void) { return global; }',
  'int main(void) { return global; }',
).map((body) => `#include <my-intrin.h>\n${body}`);
const several = (arbitrary, most) => fc.uniqueArray(arbitrary, { minLength: 2, maxLength: most, size: 'max' });
const withKind = (kind, field, values, shared = {}) => values.map((value) => ({ kind, [field]: value, ...shared }));

/** Each family is a set of checks that are able to share a run, and that are chosen to trip each other up. */
const FAMILIES = {
  flags: several(flag, 12).map((flags) => flags.map((tested) => ({ kind: 'flag', tested: [tested] }))),
  functions: fc
    .tuple(several(name, 5), prefix)
    .map(([names, text]) => withKind('function', 'name', names, { prefix: text })),
  symbols: fc
    .tuple(several(name, 6), header, prefix)
    .map(([names, file, text]) => withKind('header-symbol', 'symbol', names, { header: file, prefix: text })),
  types: fc
    .tuple(several(type, 4), prefix)
    .map(([types, text]) => [
      ...withKind('type', 'type', types, { prefix: text }),
      ...withKind('members', 'type', types, { prefix: text, members: ['left'] }),
    ]),
  numbers: fc
    .tuple(several(type, 3), several(name, 2), prefix)
    .map(([types, names, text]) => [
      ...withKind('sizeof', 'type', types, { prefix: text }),
      ...withKind('alignment', 'type', types, { prefix: text }),
      ...withKind('compute-int', 'expression', names, { prefix: text }),
    ]),
  lookups: fc
    .tuple(several(header, 4), several(name, 3), prefix)
    .map(([headers, names, text]) => [
      ...withKind('header', 'header', headers, { prefix: text }),
      ...withKind('usable-header', 'header', headers, { prefix: text }),
      ...withKind('define', 'name', names, { prefix: text }),
    ]),
  'slow programs': fc
    .tuple(several(slowProgram, 3), of('links', 'compiles'))
    .map(([sources, kind]) => withKind(kind, 'source', sources)),
  libraries: several(of('-lone', '-ltwo', '-lneedy', '-lgone', '-lgone2', '-lon', '-lm'), 5).map((libs) =>
    withKind('library', 'library', libs),
  ),
  programs: several(program, 6).map((sources) => withKind('links', 'source', sources)),
};
const extraFlags = of(
  [],
  [],
  ['-Werror'],
  ['-Wall', '-Werror'],
  ['-O2'],
  ['-fcommon'],
  ['-std=c99', '-pedantic-errors'],
);
const libraries = fc.subarray(['-lone', '-ltwo', '-lneedy', '-lm']);

test.for(['gcc', 'clang'].flatMap((cc) => Object.keys(FAMILIES).map((family) => [cc, family])))(
  'with %s, batched %s have the answers of lone checks',
  { timeout: 180_000 * ROUNDS },
  async ([cc, family], context) => {
    needs(context, cc);
    const cache = scratch();
    const property = fc.asyncProperty(FAMILIES[family], extraFlags, libraries, async (bare, args, libs) => {
      const flags = { dependencyArgs: [`-I${root}`], dependencyLinkArgs: [`-L${root}`, ...libs], args };
      const checks = bare.map((check) => ({ ...check, flags }));
      const batched = await answering(checks, { command: [cc], cache });
      const lone = await answering(checks, { command: [cc], env: { TSCONFIGURE_NO_BATCH: '1' } });
      expect(batched.value).toEqual(lone.value);
    });
    await fc.assert(property, { numRuns: ROUNDS * (cc === 'gcc' ? 3 : 1), endOnFailure: true });
  },
);

test('programs with the same slow header read it once', async () => {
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
