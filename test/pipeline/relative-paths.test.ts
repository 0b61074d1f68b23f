import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { configure } from '../../src/api/index.ts';
import { pcFile } from '../probe/support.ts';
import { exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';

beforeEach((context) => needs(context, 'cc', 'ninja', 'pkg-config'));

const FILES = {
  'source/meson.build': `project('p', 'c')
    executable('p', 'p.c', dependencies: dependency('mine', required: false))\n`,
  'source/p.c': '#include <mine.h>\nint main(void) { return 0; }\n',
  'pc/mine.pc': pcFile('mine', 'Version: 1\nCflags: -I${pcfiledir}/../include'),
  'include/mine.h': '',
  'root/pc/mine.pc': pcFile('mine', 'Version: 1\nCflags: -I/inside'),
  'root/inside/mine.h': '',
  'tools/wrap': '#!/bin/sh\nexec cc -I"${0%/*}/../include" "$@"\n',
  'tools/outer': '#!/bin/sh\nexec wrap "$@"\n',
  'tools/my-pkg-config': '#!/bin/sh\nPKG_CONFIG_PATH=$PWD/pc exec pkg-config "$@"\n',
  'tools.ini': "[binaries]\nc = ['sh', 'tools/wrap']\n",
  'folders.ini': "[properties]\nsys_root = 'root'\npkg_config_libdir = 'root/pc'\n",
};

const PLACES = ['--source-path=source', '--build-dir=out/build'];

test.for([
  ['PKG_CONFIG_PATH', { PKG_CONFIG_PATH: 'nowhere:./pc' }, []],
  ['PKG_CONFIG_LIBDIR', { PKG_CONFIG_LIBDIR: 'pc' }, []],
  ['PKG_CONFIG_SYSROOT_DIR', { PKG_CONFIG_LIBDIR: 'root/pc', PKG_CONFIG_SYSROOT_DIR: 'root' }, []],
  ['-Dpkg_config_path', {}, ['-Dpkg_config_path=nowhere,pc']],
  ['PKG_CONFIG', { PKG_CONFIG: 'tools/my-pkg-config' }, []],
  ['PATH', { PATH: `tools:${process.env.PATH}`, PKG_CONFIG: 'my-pkg-config' }, []],
  ['CC', { CC: './tools/wrap' }, []],
  ['a later word of --cc', {}, ['--cc=sh tools/wrap']],
  ["a machine file's programs", {}, ['--native-file=tools.ini']],
  ["a machine file's folders", {}, ['--native-file=folders.ini']],
])('a relative path in %s builds, and means the same in every later run', ([, env, flags]) => {
  const cwd = scratch(FILES);
  const build = `${cwd}/out/build`;
  const first = tsconfigure([...PLACES, ...flags], { cwd, env });
  expect(first.status, first.output).toBe(0);
  const written = () => readFileSync(`${build}/build.ninja`, 'utf8');
  const before = written();
  for (const again of [
    () => exec(['ninja', '-C', build, 'reconfigure']),
    () => tsconfigure(['regenerate', build], { cwd: scratch() }),
    () => exec([`${build}/config.status`], { cwd: scratch() }),
    () => exec(['ninja', '-C', build]),
  ]) {
    const { status, output } = again();
    expect(status, output).toBe(0);
    expect(written()).toBe(before);
  }
});

test("a relative or empty entry of PATH serves the compiler's own children, and finds programs", () => {
  const cwd = scratch({ ...FILES, here: '#!/bin/sh\n' });
  appendFileSync(`${cwd}/source/meson.build`, "find_program('here')\n");
  const env = { PATH: `tools:${process.env.PATH}:`, CC: 'outer' };
  expect(tsconfigure(PLACES, { cwd, env })).toMatchObject({ status: 0 });
  expect(tsconfigure(['regenerate'], { cwd: `${cwd}/out/build` })).toMatchObject({ status: 0 });
});

test('a path that leads out of a directory outlives that directory', () => {
  const root = scratch(FILES);
  mkdirSync(`${root}/gone`);
  const env = { PKG_CONFIG_PATH: '../pc' };
  tsconfigure(['--source-path=../source', '--build-dir=../out/build'], { cwd: `${root}/gone`, env });
  rmSync(`${root}/gone`, { recursive: true });
  expect(tsconfigure(['regenerate', `${root}/out/build`]).status).toBe(0);
  expect(exec(['ninja', '-C', `${root}/out/build`])).toMatchObject({ status: 0 });
});

test.for([
  [['regenerate', '-Dpkg_config_path=../../pc']],
  [['regenerate', '--cc=../../tools/wrap']],
  [['regenerate', '--native-file=../../tools.ini']],
  [['meson', 'configure', "-Dpkg_config_path=['../../pc']"]],
])('the path in %j starts where it was typed', ([words]) => {
  const root = scratch(FILES);
  const cwd = `${root}/out/build`;
  tsconfigure(PLACES, { cwd: root });
  expect(tsconfigure(words, { cwd })).toMatchObject({ status: 0 });
  expect(exec(['ninja', 'reconfigure'], { cwd }).status).toBe(0);
  expect(exec(['ninja'], { cwd })).toMatchObject({ status: 0 });
});

test("the API's `cwd` is where paths start, in later runs too", async () => {
  const cwd = scratch(FILES);
  await configure({ cwd, sourcePath: 'source', buildDir: 'out', env: { ...process.env, PKG_CONFIG_PATH: 'pc' } });
  expect(exec(['ninja', '-C', `${cwd}/out`, 'reconfigure']).status).toBe(0);
  expect(exec(['ninja', '-C', `${cwd}/out`])).toMatchObject({ status: 0 });
});

test('the messages of a later run name files from where the user stands', () => {
  const root = scratch(FILES);
  tsconfigure(PLACES, { cwd: root });
  writeTree(root, { 'source/meson.build': "project('p')\nerror('stop')\n" });
  expect(tsconfigure(['regenerate'], { cwd: `${root}/out/build` }).stderr).toContain('../../source/meson.build:2');
});
