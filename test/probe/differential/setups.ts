/** Random compilers, linkers and flags, of the kinds that distributions use. */
import fc from 'fast-check';
import { DRIVER_FLAGS, LINKER_FLAGS } from '../../../src/probe/shortcuts/table.ts';
import { of } from './world.ts';

export const DEBIAN = `-g -O2 -ffile-prefix-map=/build/qemu=. -fstack-protector-strong -fstack-clash-protection -Wformat
  -Werror=format-security -Werror=implicit-function-declaration -Wdate-time -D_FORTIFY_SOURCE=2 -Wl,-z,relro`;
export const FEDORA = `-O2 -fexceptions -g -grecord-gcc-switches -pipe -Wall -Werror=format-security
  -Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=3 -Wp,-D_GLIBCXX_ASSERTIONS -fstack-protector-strong -mtune=generic
  -fasynchronous-unwind-tables -fstack-clash-protection -fno-omit-frame-pointer -Wl,-z,relro -Wl,--as-needed -Wl,-z,now
  -Wl,--build-id=sha1`;

export const words = (text) => text.split(/\s+/).filter(Boolean);

const USUAL = [
  ...[DEBIAN, FEDORA, '-O2', '-O3 -fcommon', '-Wall -Wextra', '-std=c89 -pedantic', '-std=gnu11 -pthread'],
  ...['-fdiagnostics-color=always', '-static', '-fPIE -pie', '-Wl,--no-as-needed', '-fvisibility=hidden'],
];
const LIMITING = [
  ...['-Werror', '-Wall -Werror', '-std=c89 -pedantic-errors', '-std=c99 -pedantic-errors', '-w', '-Wfatal-errors'],
  ...[
    '-flto',
    '-fsanitize=undefined',
    '-ffunction-sections -Wl,--gc-sections',
    '-Wl,--fatal-warnings',
    '-include first.h',
  ],
];

/** So that a new row of the table is tried without a change here. */
const plainFlagsOf = (rules) =>
  rules.flatMap(({ flags, value, choosesToolchain }) =>
    value || choosesToolchain ? [] : words(flags).filter((flag) => !flag.includes('*')),
  );
const TABLE = [...plainFlagsOf(DRIVER_FLAGS), ...plainFlagsOf(LINKER_FLAGS).map((flag) => `-Wl,${flag}`)];

const flagGroup = fc.oneof(
  { weight: 5, arbitrary: of(...USUAL) },
  { weight: 2, arbitrary: of(...LIMITING) },
  { weight: 3, arbitrary: of(...TABLE) },
);

export const setup = (compilers, linkers) =>
  fc.record({
    compiler: of(...compilers),
    linker: of(...linkers),
    through: of('nothing', 'nothing', 'nothing', 'nothing', 'nothing', 'nothing', 'ccache', 'script'),
    sysroot: fc.boolean(),
    /** CFLAGS stand before the -O0 of a check, and its own arguments after it. */
    optionArgs: fc.array(flagGroup, { maxLength: 1 }).map((groups) => groups.flatMap(words)),
    args: fc.array(flagGroup, { maxLength: 2 }).map((groups) => groups.flatMap(words)),
    libraries: fc.oneof(of([], ['-lone'], ['-ltwo'], ['-lneedy']), fc.subarray(['-lone', '-ltwo', '-lneedy', '-lm'])),
  });
