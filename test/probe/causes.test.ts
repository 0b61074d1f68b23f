/** A kept answer has to notice each way in which its cause can go away. */
import { chmodSync, mkdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { inspectPython } from '../../src/configure/tools/python.ts';
import { includedNames } from '../../src/probe/cache/included-names.ts';
import { causeOfFailure } from '../../src/probe/checks/failures.ts';
import { exec, needs, scratch, writeTree } from '../support/index.ts';
import { answerOf, buildLibrary, follows, probing } from './support.ts';

const writer = (root) => (files) => () => {
  writeTree(root, files);
};
const nothing = () => {};

test.for([
  ['probe.c:1:10: fatal error: a.h: No such file or directory', 'absent header'],
  ["probe.c:1:10: fatal error: 'a.h' file not found", 'absent header'],
  ['/usr/bin/ld: cannot find -la: No such file or directory', 'absent library'],
  ["probe.c:(.text+0x5): undefined reference to `a'", 'absent symbol'],
  ['/usr/bin/ld: /liba.so: error adding symbols: file in wrong format', 'rejected library'],
  ["gcc: error: unrecognized command-line option '-fa'", 'rejected flag'],
  ["probe.c:2:3: error: 'a' undeclared", 'rejected source'],
  ['probe.c:1:10: fatal error: /a.h: Permission denied', undefined],
  ["probe.c:1:10: fatal error: cannot open file '/a.h': Is a directory", undefined],
  ["clang: error: no such file or directory: '/share/list.txt'", undefined],
  ["probe.c:2:3: error: 'a' undeclared\ncc1: internal compiler error: Segmentation fault", undefined],
  ["ld: warning: liba.so, needed by libb.so, not found\nld: libb.so: undefined reference to `a'", undefined],
  ['', undefined],
])('the failure "%s" has the cause %s', ([messages, cause]) => {
  expect(causeOfFailure(messages)).toBe(cause);
});

test.for([
  [
    '#include <a.h>\n  # include_next "b.h"\n#if __has_include(<c.h>)\n#import <d//e.h>',
    ['a.h', 'b.h', 'c.h', 'd//e.h'],
  ],
  ['#inc\\\nlude /* why */ <a.h> // not <b.h>\n%:include <c.h>', ['a.h', 'c.h']],
  ['/*\n#include NAME, or __has_include\n*/\n#ifndef __has_include\n#error no __has_include\n#endif', []],
  ['#include NAME', undefined],
  ['#if __has_include(NAME)', undefined],
  ['#define HAS __has_include', undefined],
  ['asm(".incbin \\"file\\"");', undefined],
  ['const char *when = __TIME__;', undefined],
])('the headers that %j can ask for', ([text, names]) => {
  expect(includedNames(text)?.map(({ name }) => name)).toEqual(names);
});

test.for(['gcc', 'clang'])(
  'with %s, a header that was missing in colour, skipped, or behind two slashes',
  async (cc, context) => {
    needs(context, cc);
    const root = scratch({ 'far/a.h': '#pragma once\n#define N 1\n' });
    const write = writer(root);
    const flags = { args: ['-fdiagnostics-color=always', `-I${root}/near`, `-I${root}//far//`] };
    const check = { kind: 'compute-int', expression: 'N', prefix: '#include <a.h>\n#include <b.h>', flags };
    const replaceLink = () => {
      rmSync(`${root}/far/b.h`);
      writeTree(root, { 'far/b.h': '#undef N\n#define N 2\n' });
    };
    await follows(answerOf(check, 'number', { command: [cc] }), [
      ['absent', nothing, -1],
      ['a link to one that was read', () => symlinkSync('a.h', `${root}/far/b.h`), 1],
      ['a file of its own', replaceLink, 2],
      ['shadowed', write({ 'near/b.h': '#undef N\n#define N 3\n' }), 3],
    ]);
  },
);

test('a precompiled header that appears', async () => {
  const root = scratch({ 'a.h': '', 'other.h': 'typedef int number;\n' });
  const check = { kind: 'type', type: 'number', prefix: '#include <a.h>', flags: { args: [`-I${root}`] } };
  const precompile = () => void exec(['gcc', '-D_FILE_OFFSET_BITS=64', 'other.h', '-o', 'a.h.gch'], { cwd: root });
  await follows(answerOf(check, 'ok'), [
    ['at first', nothing, false],
    ['appears', precompile, true, false],
  ]);
});

test('a header that could not be read', async (context) => {
  if (process.getuid() === 0) context.skip('root reads every file');
  const root = scratch({ 'locked.h': 'int secret;\n' });
  await follows(answerOf({ kind: 'usable-header', header: 'locked.h', flags: { args: [`-I${root}`] } }, 'ok'), [
    ['locked', () => chmodSync(`${root}/locked.h`, 0), false, false],
    ['open', () => chmodSync(`${root}/locked.h`, 0o644), true],
  ]);
});

test.for(['gcc', 'clang'])("with %s, a sysroot's folder that does not exist yet", async (cc, context) => {
  needs(context, cc);
  const root = scratch({ 'usr/include/.keep': '' });
  const triple = exec(['gcc', '-print-multiarch']).stdout.trim();
  const check = { kind: 'header', header: 'later.h', flags: { args: [`--sysroot=${root}`] } };
  await follows(answerOf(check, 'ok', { command: [cc] }), [
    ['absent', nothing, false],
    ['appears', writer(root)({ [`usr/include/${triple}/later.h`]: '' }), true],
  ]);
});

test('the C++ headers of the GCC that Clang uses', async (context) => {
  needs(context, 'clang++');
  const version = exec(['gcc', '-dumpversion']).stdout.trim();
  const root = scratch({ [`lib/gcc/${exec(['gcc', '-dumpmachine']).stdout.trim()}/${version}/crtbegin.o`]: '' });
  const more = { command: ['clang++', `--gcc-toolchain=${root}`], language: 'cpp' };
  await follows(answerOf({ kind: 'header', header: 'vector' }, 'ok', more), [
    ['absent', nothing, false],
    ['installed', writer(root)({ [`include/c++/${version}/vector`]: '' }), true],
  ]);
});

test("a sanitizer's list that is installed", async (context) => {
  needs(context, 'clang');
  const root = scratch();
  const check = { kind: 'compiles', source: 'int a;', flags: { args: ['-flto', '-fsanitize=cfi-icall'] } };
  const steps = [
    ['absent', nothing, false],
    ['installed', writer(root)({ 'share/cfi_ignorelist.txt': '' }), true],
  ];
  await follows(answerOf(check, 'ok', { command: ['clang', `-resource-dir=${root}`] }), steps, { kept: false });
});

test("the loader's configuration in a sysroot, through which GNU ld finds what a library needs", async () => {
  const root = scratch({ 'etc/ld.so.conf': 'include more/*.conf\n', 'opt/.keep': '', 'own/.keep': '' });
  for (const name of ['usr', 'lib', 'lib64']) symlinkSync(`/${name}`, `${root}/${name}`);
  buildLibrary(`${root}/opt/libdep.so.1`, 'int dep(void) { return 0; }', ['-Wl,-soname,libdep.so.1']);
  buildLibrary(`${root}/own/libtop.so`, 'int dep(void); int top(void) { return dep(); }', [`${root}/opt/libdep.so.1`]);
  const flags = { args: ['-fuse-ld=bfd', `--sysroot=${root}`, `-L${root}/own`, '-ltop'] };
  await follows(answerOf({ kind: 'function', name: 'top', flags }, 'ok'), [
    ['not named', nothing, false, false],
    ['named', writer(root)({ 'etc/more/dep.conf': '/opt\n' }), true],
    ['named no more', writer(root)({ 'etc/more/dep.conf': '\n' }), false, false],
  ]);
});

test('the member of a thin archive', async () => {
  const root = scratch();
  const compile = (name) => () => {
    exec(['gcc', '-c', '-xc', '-', '-o', 'member.o'], {
      cwd: root,
      input: `int ${name}(void); int top(void) { return ${name}(); }`,
    });
  };
  compile('rand')();
  exec(['ar', 'crT', 'libthin.a', 'member.o'], { cwd: root });
  const steps = [
    ['at first', nothing, true],
    ['changes', compile('gone'), false],
  ];
  await follows(answerOf({ kind: 'function', name: 'top', flags: { args: [`${root}/libthin.a`] } }, 'ok'), steps, {
    kept: false,
  });
});

test('a relative folder that leads into the build directory', async () => {
  const [cache, check] = [scratch(), { kind: 'header', header: 'made.h', flags: { args: ['-I../../include'] } }];
  const ask = async (files) =>
    (await answerOf(check, 'ok')({ cache, buildDir: scratch({ 'meson-private/.keep': '', ...files }) })).value;
  expect([await ask({}), await ask({ 'include/made.h': '' })]).toEqual([false, true]);
});

test("Python's user site, its .pth files and the modules that a helper imports", async (context) => {
  needs(context, 'python3');
  const python = realpathSync(exec(['python3', '-c', 'import sys; print(sys._base_executable)']).stdout.trim());
  const env = { HOME: scratch(), PYTHONDONTWRITEBYTECODE: '1', PYTHONUSERBASE: undefined, PYTHONNOUSERSITE: undefined };
  const site = exec([python, '-m', 'site', '--user-site'], { env }).stdout.trim();
  const ask = (options) =>
    probing(async (probes) => {
      const { modulePath } = await inspectPython([python], probes);
      const command = [python, '-c', 'import later; print(later.N, end="")'];
      const { stdout, stderr } = await probes.runHelper({ command, inputs: { python: true, files: modulePath } });
      return stdout || stderr.trim().split('\n').at(-1);
    }, options);
  const write = (files) => () => {
    for (const name of Object.keys(files)) mkdirSync(dirname(`${site}/${name}`), { recursive: true });
    writeTree(site, files);
    return env;
  };
  const absent = "ModuleNotFoundError: No module named 'later'";
  await follows(ask, [
    ['no user site', () => env, absent, false],
    ['a .pth file names a folder', write({ 'more.pth': '../more\n' }), absent, false],
    ['that appears', write({ '../more/later.py': 'N = 1\n' }), '1'],
    ['the module changes', write({ '../more/later.py': 'N = 2\n' }), '2'],
  ]);
});
