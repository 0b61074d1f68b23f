import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { declinedByFlags } from '../../src/probe/shortcuts/declined.ts';
import { readFlags } from '../../src/probe/shortcuts/flags.ts';
import { configureProject, exec, needs, scratch, writeTree } from '../support/index.ts';
import { withKind } from './differential/checks.ts';
import { DEBIAN, FEDORA, words } from './differential/setups.ts';
import { answering, answerOf, compilerOf, follows, probing } from './support.ts';

const gcc = findOnPath('gcc', process.env);
const QEMU = '-m64 -mcx16 -msse2 -std=gnu11 -pthread -fPIE -pie -fno-strict-aliasing -fno-common -fwrapv -D_GNU_SOURCE';
const ALL = ['cache', 'shared-flags', 'shared-source', 'shared-link'];

test.for([
  [QEMU, []],
  [DEBIAN, []],
  [FEDORA, []],
  ['-isystem /a -I b -L/c -l d /e/libf.so.1 -Wl,-rpath,/g,-z,now --sysroot /h', []],
  ['-Werror', ['shared-source']],
  ['-Wl,-z,now,--gc-sections', ['shared-link']],
  ['-march=native', ['cache']],
  ...['-flto=auto', '-specs=/a', '-B /a', '@file', '-fplugin=a', '-Xclang', '-Wl,--wrap=a', '-Wp,-I/a', '-Wa,-I/a'].map(
    (flag) => [flag, ALL],
  ),
  ...['-I=/a', '-isystem =/a', '-I-', '-include-pch', '-Wl,-z', '-I', 'source.c'].map((flag) => [flag, ALL]),
])('the flags %s rule out %j', ([flags, shortcuts]) => {
  const declined = new Set(declinedByFlags(readFlags(words(flags))).map(({ shortcut }) => shortcut));
  expect([...declined]).toEqual(shortcuts);
});

const checksWith = (optionArgs) =>
  [
    ...withKind('function', 'name', ['puts', 'fopen', 'dup2']),
    ...withKind('header', 'header', ['stdio.h', 'absent.h', 'errno.h']),
    ...withKind('flag', 'tested', [['-Wshadow'], ['-Wundef'], ['-Wvla']]),
  ].map((check) => ({ ...check, flags: { optionArgs } }));

test.for([DEBIAN, FEDORA])("a distribution's flags keep shared runs and the cache: %#", async (flags) => {
  const [checks, cache] = [checksWith(words(flags)), scratch()];
  const cold = await answering(checks, { cache });
  expect(cold.declined).toEqual([]);
  expect(cold.processes.filter((title) => title.startsWith('3 checks like'))).toHaveLength(4);
  expect((await answering(checks, { cache })).processes).toEqual([]);
});

test('with an unknown flag each check has its own run every time, and the log says why', async () => {
  const [checks, cache] = [checksWith(['-fno-tree-pre']), scratch()];
  await answering(checks, { cache });
  const { processes, log } = await answering(checks, { cache });
  expect(processes).toHaveLength(checks.length);
  expect(log).toContain('declined cache, shared-flags: -fno-tree-pre is not in the table of known flags');
});

test('a wrapper gets each check with the command that the log shows, and no flag more', async () => {
  const root = scratch();
  writeTree(root, { cc: `#!/bin/sh\necho "$*" >>${root}/calls\nexec ${gcc} "$@"\n` });
  const { value } = await answering(checksWith(['-flto']), { command: [`${root}/cc`], cache: scratch() });
  const calls = readFileSync(`${root}/calls`, 'utf8').replace(/\S*\/tsprobe\d+/g, 'probe');
  for (const { command } of value) expect(calls.split('\n')).toContain(command.slice(1).join(' '));
});

test('--profile names each declined shortcut with its reason', () => {
  const profile = `${scratch()}/trace.json`;
  const { build } = configureProject(
    { 'meson.build': "project('p', 'c')\nmeson.get_compiler('c').has_type('int', args: '-flto')" },
    [`--profile=${profile}`],
  );
  const line = 'declined cache, shared-source: -flto moves code generation into the link';
  const { traceEvents } = JSON.parse(readFileSync(profile, 'utf8'));
  expect(traceEvents).toContainEqual(expect.objectContaining({ name: line, args: { detail: 'type int' } }));
  expect(readFileSync(`${build}/meson-logs/meson-log.txt`, 'utf8')).toContain(line);
});

test('a flag that the compiler does not know is a "no" that is kept; one that only the table lacks is asked again', async () => {
  const ask = (kind, flag) => answerOf({ kind, tested: [flag] }, 'ok');
  await follows(ask('flag', '-fno-such-flag'), [['unknown', () => {}, false]]);
  await follows(ask('link-flag', '-Wl,--no-such-flag'), [['unknown', () => {}, false]]);
  await follows(ask('flag', '-fno-tree-pre'), [['known', () => {}, true]], { kept: false });
});

/** Folders `gcc` and `clang`, each with that compiler under this name. */
function compilersNamed(name) {
  const root = scratch({ 'gcc/.keep': '', 'clang/.keep': '', 'pose/.keep': '' });
  for (const id of ['gcc', 'clang']) symlinkSync(findOnPath(id, process.env), `${root}/${id}/${name}`);
  return root;
}

const identify = (command) => (options) =>
  probing(async (probes) => {
    const compiler = await compilerOf(probes, command);
    return [compiler.id, (await probes.check({ kind: 'flag', tested: ['-Wthread-safety'], compiler })).ok];
  }, options);

test.for(['a script', 'a binary', 'env'])('what %s starts may change between runs', async (kind, context) => {
  needs(context, 'clang');
  const root = writeTree(compilersNamed('realcc'), { script: '#!/bin/sh\nexec realcc "$@"\n' });
  const source =
    '#include <unistd.h>\nint main(int n, char **words) { *words = "realcc"; return execvp(*words, words); }';
  exec(['gcc', '-xc', '-', '-o', `${root}/binary`], { input: source });
  const command = { 'a script': [`${root}/script`], 'a binary': [`${root}/binary`], env: ['env', 'realcc'] }[kind];
  const path = (id) => () => ({ PATH: `${root}/${id}:${process.env.PATH}` });
  const steps = [
    ['clang', path('clang'), ['clang', true]],
    ['gcc', path('gcc'), ['gcc', false]],
  ];
  await follows(identify(command), steps, { kept: false });
});

test("checks describe the compiler that ccache's link starts", async (context) => {
  needs(context, 'ccache', 'clang');
  const root = compilersNamed('cc');
  symlinkSync(findOnPath('ccache', process.env), `${root}/pose/cc`);
  const env = { CCACHE_DIR: `${root}/ccache`, PATH: `${root}/pose:${root}/gcc:${process.env.PATH}` };
  const configure = () => {
    writeTree(root, { 'ccache/ccache.conf': `path = ${root}/clang\n` });
    return env;
  };
  await follows(identify(['cc']), [
    ['by PATH', () => env, ['gcc', false]],
    ['by its variable', () => ({ ...env, CCACHE_PATH: `${root}/clang` }), ['clang', true]],
    ['by its file', configure, ['clang', true], false],
  ]);
});

test("a program's version is kept only if the program starts no other", async (context) => {
  needs(context, 'ccache', 'ninja');
  const root = scratch({ 'one/tool': '#!/bin/sh\necho 1\n', 'two/tool': '#!/bin/sh\necho 2\n', 'pose/.keep': '' });
  symlinkSync(findOnPath('ccache', process.env), `${root}/pose/tool`);
  const version = (name) => (options) =>
    probing(async (probes) => (await probes.runHelper({ command: [name, '--version'], inputs: {} })).stdout, options);
  const path = (folder) => () => ({ CCACHE_DIR: root, PATH: `${root}/pose:${root}/${folder}:${process.env.PATH}` });
  const steps = [
    ['one', path('one'), '1\n'],
    ['two', path('two'), '2\n'],
  ];
  await follows(version('tool'), steps, { kept: false });
  await follows(version('ninja'), [['itself', () => {}, exec(['ninja', '--version']).stdout]]);
});

test('a spec file is read afresh, be it named by a flag or found by the driver', async () => {
  const root = scratch();
  const write = (name, number) => () => {
    writeTree(root, { [name]: `*cpp:\n+ -DN=${number}\n\n` });
    return { LIBRARY_PATH: `${root}/lib` };
  };
  for (const [flag, name] of [
    [`-specs=${root}/own`, 'own'],
    [`-B${root}/prefix/`, 'prefix/specs'],
  ]) {
    const steps = [1, 2].map((number) => [flag, write(name, number), String(number)]);
    await follows(answerOf({ kind: 'define', name: 'N', flags: { args: [flag] } }, 'text'), steps, { kept: false });
  }
});
