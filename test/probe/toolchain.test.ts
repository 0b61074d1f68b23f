import { expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { readLinker } from '../../src/probe/toolchain/reports.ts';
import { exec, needs, scratch } from '../support/index.ts';
import { answering, compilerOf, probing } from './support.ts';

const detect = async (command, more, options) =>
  (await probing((probes) => probes.detectCompiler({ language: 'c', command, ...more }), options)).value;

test('GCC is described by its own macros', async () => {
  const { value } = await detect(['gcc']);
  expect(value).toMatchObject({ id: 'gcc', launcher: [], target: { system: 'linux' } });
  expect(value.version).toBe(exec(['gcc', '-dumpfullversion']).stdout.trim());
  expect(value.triple).toBe(exec(['gcc', '-dumpmachine']).stdout.trim());
  expect(value.includeDirs).toContain('/usr/include');
});

test.for([
  ['gcc', 'bfd'],
  ['gcc', 'gold'],
  ['gcc', 'mold'],
  ['clang', 'bfd'],
  ['clang', 'lld'],
])(
  '%s with %s is detected, answers link checks, and has them cached if it lists its inputs',
  async ([cc, ld], context) => {
    needs(context, cc, `ld.${ld}`);
    const optionLinkArgs = [`-fuse-ld=${ld}`];
    const options = { command: [cc], cache: scratch() };
    const detected = await detect([cc], { linkArgs: optionLinkArgs }, options);
    expect(detected.value).toMatchObject({ id: cc, linker: { id: `ld.${ld}`, version: expect.stringMatching(/^\d/) } });
    const checks = [
      { kind: 'function', name: 'puts' },
      { kind: 'function', name: 'no_such_function' },
      { kind: 'links', source: 'int absent(void); int main(void) { return absent(); }' },
      { kind: 'links', source: 'int absent(void) { return 0; } int main(void) { return absent(); }' },
      { kind: 'link-flag', tested: ['-Wl,-z,now'] },
      { kind: 'link-flag', tested: ['-Wl,--no-such-flag'] },
    ].map((check) => ({ ...check, flags: { optionLinkArgs } }));
    const cold = await answering(checks, options);
    expect(cold.value.map(({ ok }) => ok)).toEqual([true, false, false, true, true, false]);
    expect(cold.value[2].output).toBe("undefined reference to 'absent'");
    const warm = await answering(checks, options);
    expect(warm.value).toEqual(cold.value);
    expect(warm.processes.length > 0).toBe(ld === 'mold');
  },
);

test.for([
  [['aarch64-linux-gnu-gcc'], { system: 'linux', cpuFamily: 'aarch64', endian: 'little', pointerBytes: 8 }, 8, false],
  [['x86_64-w64-mingw32-gcc'], { system: 'windows', cpuFamily: 'x86_64', pointerBytes: 8 }, 4, false],
  [['clang', '--target=powerpc-linux-gnu'], { cpuFamily: 'ppc', endian: 'big', pointerBytes: 4 }, 4, false],
  [['clang', '--target=arm64-apple-macos13'], { system: 'darwin', cpuFamily: 'aarch64' }, 8, true],
  [['clang', '--target=x86_64-unknown-freebsd14'], { system: 'freebsd', cpuFamily: 'x86_64' }, 8, false],
])('%s is measured without running anything', async ([command, target, longBytes, underscore], context) => {
  needs(context, command[0]);
  const { value } = await probing(async (probes) => {
    const compiler = await compilerOf(probes, command);
    const size = await probes.check({ kind: 'sizeof', type: 'long', compiler });
    const prefix = await probes.check({ kind: 'underscore-prefix', compiler });
    return [compiler.target, size.number, prefix.ok];
  });
  expect(value).toMatchObject([target, longBytes, underscore]);
});

test('MinGW answers link checks and has them cached', async (context) => {
  needs(context, 'x86_64-w64-mingw32-gcc');
  const options = { command: ['x86_64-w64-mingw32-gcc'], cache: scratch() };
  const checks = [
    { kind: 'function', name: '_aligned_malloc' },
    { kind: 'function', name: 'epoll_create' },
    { kind: 'function', name: 'WSAGetLastError' },
    { kind: 'function', name: 'WSAGetLastError', flags: { dependencyLinkArgs: ['-lws2_32'] } },
    { kind: 'link-flag', tested: ['-Wl,--nxcompat'] },
  ];
  expect((await answering(checks, options)).value.map(({ ok }) => ok)).toEqual([true, false, false, true, true]);
  expect((await answering(checks, options)).processes).toEqual([]);
});

test.for([
  ['@(#)PROGRAM:ld  PROJECT:ld64-857.1', true, { id: 'ld64', version: '857.1' }],
  ['Homebrew LLD 17.0.6', true, { id: 'ld64.lld', version: '17.0.6' }],
  ['GNU gold (GNU Binutils 2.40) 1.16', false, { id: 'ld.gold', version: '1.16' }],
  ['something else', false, { id: 'unknown', version: '' }],
])('the linker that says "%s"', ([banner, apple, linker]) => {
  expect(readLinker(banner, '', apple)).toEqual(linker);
});

test('a compiler that is missing, broken or of another kind is told apart', async () => {
  const bin = scratch({
    broken: '#!/bin/sh\necho "no licence" >&2; exit 3\n',
    other: '#!/bin/sh\necho "#define A 1"\n',
  });
  expect(await detect(['no-such-cc'])).toMatchObject({ found: false, problem: 'missing' });
  expect(await detect([`${bin}/broken`])).toMatchObject({ problem: 'broken', evidence: { output: 'no licence' } });
  expect(await detect([`${bin}/other`])).toMatchObject({ problem: 'unsupported' });
  expect((await detect(['gcc'], { args: ['-fno-such-flag'] })).evidence.output).toContain('-fno-such-flag');
});

test('probes do not go through a launcher that stands before the compiler', async () => {
  const bin = scratch({ distcc: '#!/bin/sh\nexit 1\n' });
  const env = { PATH: `${bin}:${process.env.PATH}` };
  expect((await detect(['distcc', 'gcc'], {}, { env })).value).toMatchObject({
    launcher: ['distcc'],
    command: ['gcc'],
  });
});

test('a compiler that speaks German gives the same answers', async () => {
  const gcc = findOnPath('gcc', process.env);
  const bin = scratch({
    cc: `#!/bin/sh
case "\${LANGUAGE:-\${LC_ALL:-$LANG}}" in de*) echo "Fehler: nicht gefunden" >&2; exec ${gcc} "$@" 2>/dev/null;; esac
exec ${gcc} "$@"\n`,
  });
  const checks = [
    { kind: 'flag', tested: ['-Wnon-virtual-dtor'] },
    { kind: 'function', name: 'no_such_function' },
    { kind: 'function', name: 'puts' },
  ];
  const env = { LANG: 'de_DE.UTF-8', LC_ALL: 'de_DE.UTF-8', LANGUAGE: 'de' };
  const [english, german] = await Promise.all(
    [{}, env].map((variables) => answering(checks, { command: [`${bin}/cc`], env: variables })),
  );
  expect(german.value.map(({ ok }) => ok)).toEqual([false, false, true]);
  expect(german.value).toEqual(english.value);
});

test('the first archiver that works is taken', async () => {
  const { value } = await probing((probes) => probes.detectArchiver([['no-such-ar'], ['ar']]));
  expect(value.value).toMatchObject({ command: ['ar'], flags: 'csrD', thinFlags: 'csrDT', responseFiles: true });
});
