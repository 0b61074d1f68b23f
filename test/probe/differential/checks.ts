/** Random checks that can share a run. */
import fc from 'fast-check';
import { HEADERS, of } from './world.ts';

const HEADER_NAMES = [...Object.keys(HEADERS), 'absent.h', 'stddef.h', 'stdlib.h'];
const header = fc.oneof(of(...HEADER_NAMES), of('first.h', 'needs-first.h', 'inner.h', 'tests.h'));
const includes = fc
  .array(header, { minLength: 1, maxLength: 2 })
  .map((names) => names.map((name) => `#include <${name}>`).join('\n'));
const prefix = fc.oneof(of('', '', '#define _GNU_SOURCE'), includes);
const rareName = of(
  ...['in_one', 'in_two', 'needy', 'nowhere', 'wraps', 'old', 'puts', 'alloca', 'chflags', 'cos', 'main'],
  ...['FROM_FIRST', 'number', 'doubled', 'BRACE', 'OPEN', 'size_t', 'int', 'INNER', 'return'],
  ...['abort', '_exit', 'exit', 'callback', 'gets', 'getpwnam', '__builtin_expect'],
);
const name = fc.oneof(rareName, of('in_one', 'in_two', 'needy', 'FROM_FIRST', 'INNER', 'number'));
const type = of(
  'number',
  'struct pair',
  'struct opaque',
  'size_t',
  'nothing',
  'BRACE',
  'union pair',
  'void',
  'long double',
  'void *',
);
/** No function's name by itself: its address is another in each run. */
const expression = of(
  ...['FROM_FIRST', 'INNER', 'FROM_FIRST + INNER', 'BRACE', 'number', 'absent', '!in_one', 'in_one()'],
  ...['-1', '1 << 20', '~0UL >> 1', 'sizeof(int) * -3', '1.5'],
);
const flag = of(
  ...['-Wformat', '-Wformat-security', '-Wno-format', '-Werror=format-security', '-Wshadow', '-Wno-such', '-Wnone'],
  ...['-w', '-Werror', '-Wnon-virtual-dtor', '-fwrapv', '-fnone', '-D_A=1', '-D_A=2', '-U_A', '-Wformat=9', '-Wall'],
  ...['-Wtraditional', '-Wpadded', '-Wunused-macros', '-Wformat-y2k', '-Wnonnull', '-fcommon', '-fno-common'],
  ...['-Wno-all', '-Wextra', '-Wformat=0', '-Wformat=2', '-Wno-format-security', '-Wlarger-than=1', '-Wlarger-than=99'],
  ...['-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=3', '-mavx2', '-Wno-error', '-Wno-unknown-warning-option', '-Wundef'],
  ...['-fstack-protector-strong', '-ftrivial-auto-var-init=zero', '-fzero-call-used-regs=used-gpr', '-Wno-pedantic'],
);
const linkFlag = of(
  ...['-z,relro', '-z,now', '--warn-common', '--as-needed', '--no-undefined', '--nxcompat', '-z,none', '--none'].map(
    (flag) => `-Wl,${flag}`,
  ),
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
  'int puts(const char *) __attribute__((visibility("hidden"))); int main(void) { return puts(""); }',
  'int puts(const char *); int main(void) { return puts(""); }',
  'int held __attribute__((section("mine"), used)) = 1; int main(void) { return 0; }',
  'extern char __start_mine[]; int main(void) { return __start_mine[0]; }',
  'int nowhere(void); int unused(void) { return nowhere(); } int main(void) { return 0; }',
  'double cos(double); int main(int count, char **words) { return (int) cos(count) + !words; }',
  'int in_two(void); int main(void) { return in_two(); }',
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
export const withKind = (kind, field, values, shared = {}) =>
  values.map((value) => ({ kind, [field]: value, ...shared }));

/** Each family is a set of checks that are able to share a run, and that are chosen to trip each other up. */
export const FAMILIES = {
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
    .tuple(several(type, 3), several(expression, 2), prefix, fc.boolean())
    .map(([types, names, text, native]) => [
      ...withKind('sizeof', 'type', types, { prefix: text, native }),
      ...withKind('alignment', 'type', types, { prefix: text, native }),
      ...withKind('compute-int', 'expression', names, { prefix: text, native }),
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
  'link flags': several(linkFlag, 4).map((flags) => flags.map((tested) => ({ kind: 'link-flag', tested: [tested] }))),
  programs: several(program, 8).map((sources) => withKind('links', 'source', sources)),
  "a script's programs": several(fc.oneof(program, slowProgram), 8).map((sources) =>
    withKind('verbatim', 'source', sources, { mode: 'link' }),
  ),
};
