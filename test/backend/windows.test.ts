import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { configured, ninja, PLAIN } from './support.ts';

const PREFIX = 'x86_64-w64-mingw32-';
const WINE = {
  WINEPREFIX: join(scratch(), 'wine'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  DISPLAY: undefined,
};
let wineStarted = false;

function wine(command, cwd) {
  wineStarted = true;
  return exec(['wine', ...command], { cwd, env: WINE });
}

// Ends the server of this test's own prefix.
afterAll(() => void (wineStarted && exec(['wineserver', '-k'], { env: WINE })));

/** From the PE file's optional header. */
function subsystemOf(path) {
  const bytes = readFileSync(path);
  return { 2: 'gui', 3: 'console' }[bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 92)];
}

test('the example, built with MinGW, has both subsystems and runs under Wine', (context) => {
  needs(context, 'gcc', `${PREFIX}gcc`, 'ninja', 'wine', 'wineserver');
  const build = join(scratch(), 'build');
  const flags = [
    `--source-path=${repoRoot}/examples/pocket`,
    `--build-dir=${build}`,
    `--cross-prefix=${PREFIX}`,
    '--disable-docs',
  ];
  const result = tsconfigure(flags, { env: { ...PLAIN, CC: undefined, CXX: undefined } });
  expect(result.status, result.output).toBe(0);
  ninja(build);
  const programs = ['pocket-system-riscv32.exe', 'pocket-system-riscv32w.exe'];
  expect(programs.map((name) => subsystemOf(join(build, name)))).toEqual(['console', 'gui']);
  expect(wine([programs[0], '-M', 'virt', 'tests/guest/primes.elf'], build).stdout).toMatch(/2 3 5 7 11 13/);
});

test('DLLs, import libraries, and a program that the build runs through the exe wrapper', (context) => {
  needs(context, `${PREFIX}gcc`, 'ninja', 'wine', 'wineserver');
  const cross = scratch({
    file: `[binaries]
      c = '${PREFIX}gcc'
      ar = '${PREFIX}ar'
      exe_wrapper = 'wine'
      [host_machine]
      system = 'windows'
      cpu_family = 'x86_64'
      cpu = 'x86_64'
      endian = 'little'`.replace(/^ +/gm, ''),
  });
  wineStarted = true;
  const { build, read } = configured(
    {
      'meson.build': `project('p', 'c')
        subdir('lib')
        app = executable('app', 'main.c', link_with: lib, implib: true, install: true)
        shared_module('plugin', 'plugin.c', link_with: app)
        custom_target(output: 'said', command: app, capture: true, build_by_default: true)`,
      'lib/meson.build':
        "lib = shared_library('one', 'one.c', version: '3.1.0', vs_module_defs: 'one.def', install: true)",
      'lib/one.c': 'int inner(void) { return 41; }\n',
      'lib/one.def': 'EXPORTS\none = inner\n',
      'main.c':
        '#include <stdio.h>\nint one(void);\nint hook(void) { return 1; }\nint main(void) { printf("%d", one() + hook()); }\n',
      'plugin.c': 'int hook(void);\nint entry(void) { return hook(); }\n',
    },
    [`--cross-file=${cross}/file`, '--prefix=/p'],
    WINE,
  );
  ninja(build, [], WINE);
  expect(read('said')).toBe('42');
  expect(read('libplugin.dll')).toContain('app.exe');
  expect(Object.values(JSON.parse(read('meson-info/intro-installed.json')))).toEqual([
    '/p/bin/libone-3.dll',
    '/p/lib/libone.dll.a',
    '/p/bin/app.exe',
    '/p/lib/libapp.exe.a',
  ]);
  expect(ninja(build, [], WINE)).toContain('no work to do');
});
