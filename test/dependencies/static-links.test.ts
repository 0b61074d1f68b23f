import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exec, needs, scratch } from '../support/index.ts';
import { configured, refused } from './oracle.ts';

const MAIN = { 'main.c': 'int main(void) { return 0; }\n' };
const PROGRAM = "executable('emulator', 'main.c', dependencies: outer, link_args: '-static')";

/** The package `outer` needs libouter, and when linked statically libinner too. */
function installation() {
  const root = scratch({
    'code.c': 'int answer(void) { return 42; }\n',
    'outer.pc':
      'Name: outer\nDescription: a fixture\nVersion: 1\nLibs: -L${pcfiledir} -louter\nLibs.private: -linner\n',
  });
  exec(['cc', '-c', '-fPIC', 'code.c'], { cwd: root });
  for (const name of ['outer', 'inner']) {
    exec(['cc', '-shared', '-o', `lib${name}.so`, 'code.o'], { cwd: root });
    exec(['ar', 'rcs', `lib${name}.a`, 'code.o'], { cwd: root });
  }
  return { root, options: { env: { PKG_CONFIG_PATH: root } } };
}

const project = (body) => ({ ...MAIN, 'meson.build': `project('p', 'c')\n${body}\n` });

test('an archive that a required dependency needs is named at configure time', (context) => {
  needs(context, 'cc', 'ar', 'pkg-config', 'ninja');
  const { root, options } = installation();
  const body = `outer = dependency('outer')\n${PROGRAM}`;
  const { build } = configured(project(body), ['-Dprefer_static=true'], options);
  expect(exec(['ninja', '-C', build]).status).toBe(0);

  rmSync(`${root}/libinner.a`);
  const output = refused(body, MAIN, ['-Dprefer_static=true'], options);
  expect(output).toContain('emulator is linked statically, but there is no libinner.a, which "outer" needs');
  expect(output).toContain('meson.build:3');
});

test('so is a library of which only the shared form was found', (context) => {
  needs(context, 'cc', 'ar');
  const { root } = installation();
  rmSync(`${root}/libouter.a`);
  const output = refused(`outer = cc.find_library('outer', dirs: '${root}')\n${PROGRAM}`, MAIN, [
    '-Dprefer_static=true',
  ]);
  expect(output).toContain('there is no libouter.a');
});

test('an optional dependency gets a warning, and a dynamic program nothing', (context) => {
  needs(context, 'cc', 'ar', 'pkg-config');
  const { root, options } = installation();
  rmSync(`${root}/libinner.a`);
  const optional = project(`outer = dependency('outer', required: false)\n${PROGRAM}`);
  expect(configured(optional, ['-Dprefer_static=true'], options).output).toContain('there is no libinner.a');
  const dynamic = project("executable('emulator', 'main.c', dependencies: dependency('outer'))");
  expect(configured(dynamic, ['-Dprefer_static=true'], options).output).not.toContain('libinner.a');
});

test('a missing libc.a is refused', (context) => {
  needs(context, 'cc');
  // A compiler that names no library directories, and whose linker finds no libc.a.
  const root = scratch({
    cc: `#!/bin/sh
case "$*" in *-l:libc.a*) echo 'ld: cannot find -l:libc.a' >&2; exit 1;; esac
case "$*" in *-print-search-dirs*) cc "$@" | sed 's/^libraries:.*/libraries: =/'; exit;; esac
exec cc "$@"
`,
  });
  const output = refused(`outer = []\n${PROGRAM}`, MAIN, [], { env: { CC: `${root}/cc` } });
  expect(output).toContain('there is no libc.a, the static C library');
});
