import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { configureProject, exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { assignments, configureTree, pathWith, TOOLCHAIN } from './tree.ts';

function buildExample(flags, targets, env = {}) {
  const cwd = scratch();
  const configured = tsconfigure([`--source-path=${repoRoot}examples/pocket`, '--disable-docs', ...flags], {
    cwd,
    env,
  });
  expect(configured.status, configured.output).toBe(0);
  const built = exec(['ninja', ...targets], { cwd });
  expect(built.status, built.output).toBe(0);
  return cwd;
}

const PROBING = {
  'meson.build': `project('p', 'c')
    cc = meson.get_compiler('c')
    message('seen cpu=' + host_machine.cpu_family())
    message('seen build=' + build_machine.cpu_family())
    message('seen wide=@0@'.format(cc.sizeof('long double')))
    message('seen linker=' + cc.get_linker_id())
    message('seen runs=@0@'.format(meson.can_run_host_binaries()))
    foreach name : ['ambient', 'rooted']
      found = dependency(name, required: false)
      message('seen @0@=@1@'.format(name, found.found() ? found.get_variable('where') : 'no'))
    endforeach
    executable('p', 'p.c')`,
  'p.c': 'int main(void) { return 0; }',
};
const pc = (where) => `where=${where}\nName: n\nDescription: d\nVersion: 1\n`;

describe('a cross build for aarch64', () => {
  const prefix = '--cross-prefix=aarch64-linux-gnu-';

  test("builds the example, whose generators stay the build machine's", (context) => {
    needs(context, 'aarch64-linux-gnu-gcc', 'ninja');
    const build = buildExample([prefix, '--static', '--target-list=riscv32-linux-user'], ['pocket-riscv32']);
    expect(readFileSync(join(build, 'pocket-riscv32')).readUInt16LE(18)).toBe(183);
  });

  test('is asked for when --cc is a cross compiler', (context) => {
    needs(context, 'aarch64-linux-gnu-gcc');
    const { status, stderr } = configureTree(['--cc=aarch64-linux-gnu-gcc']);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/is a cross compiler[\s\S]*--cross-prefix=aarch64-linux-gnu- /),
    ]);
  });

  test("names a missing pkg-config, and never takes the build machine's", (context) => {
    needs(context, 'aarch64-linux-gnu-gcc', 'pkg-config');
    const PATH = pathWith([...TOOLCHAIN, 'pkg-config', 'aarch64-linux-gnu-gcc', 'aarch64-linux-gnu-ar']);
    const env = { PATH, PKG_CONFIG_PATH: scratch({ 'ambient.pc': pc('here') }) };
    expect(configureTree([prefix], {}, { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"aarch64-linux-gnu-pkg-config"'),
    });
    const { stdout, stderr } = configureProject(PROBING, [prefix], { env });
    expect(stderr).toContain('"aarch64-linux-gnu-pkg-config"');
    expect(assignments(stdout, 'seen ')).toMatchObject({ cpu: 'aarch64', wide: '16', ambient: 'no', runs: 'false' });
  });

  test('looks for packages in the sysroot and in PKG_CONFIG_PATH', (context) => {
    needs(context, 'aarch64-linux-gnu-gcc', 'pkg-config');
    const sysroot = scratch({ 'usr/lib/aarch64-linux-gnu/pkgconfig/rooted.pc': pc('sysroot') });
    const env = { PKG_CONFIG: 'pkg-config', PKG_CONFIG_PATH: scratch({ 'ambient.pc': pc('here') }) };
    const { stdout, output, build } = configureProject(
      PROBING,
      [prefix, `--sysroot=${sysroot}`, '--exe-wrapper=true'],
      { env },
    );
    expect(assignments(stdout, 'seen '), output).toMatchObject({ ambient: 'here', rooted: 'sysroot', runs: 'true' });
    expect(readFileSync(join(build, 'compile_commands.json'), 'utf8')).toContain(`--sysroot=${sysroot}`);
  });

  test('may be described by a cross file', (context) => {
    needs(context, 'aarch64-linux-gnu-gcc');
    const cwd = scratch({ 'arm.ini': "[binaries]\nc = 'aarch64-linux-gnu-gcc'\npkg-config = 'false'\n" });
    const { seen, output } = configureTree(['--cross-file=arm.ini'], {}, { cwd });
    expect(seen, output).toMatchObject({ system: 'linux', cpu: 'aarch64' });
    expect(configureTree(['--cross-file=arm.ini', '--cc=cc'], {}, { cwd }).stderr).toContain('both choose "c"');
  });
});

test('checks name a C++ standard as this Clang knows it, and an empty directory is the prefix', (context) => {
  needs(context, 'clang++');
  const build = `project('p', 'cpp', default_options: ['cpp_std=gnu++23'])
    assert(meson.get_compiler('cpp').compiles('int x;'))
    assert(get_option('bindir') == '.')`;
  expect(configureProject({ 'meson.build': build }, ['--cxx=clang++', '--bindir='])).toMatchObject({ status: 0 });
});

test.for([
  ['gcc', 'gold'],
  ['clang', 'lld'],
  ['gcc', 'mold'],
])('%s links with %s', ([cc, linker], context) => {
  needs(context, cc, `ld.${linker}`, 'ninja');
  const { stdout, build } = configureProject(PROBING, [`--cc=${cc}`, `--extra-ldflags=-fuse-ld=${linker}`]);
  expect(assignments(stdout, 'seen ').linker).toBe(`ld.${linker}`);
  expect([exec(['ninja', '-C', build]).status, exec([join(build, 'p')]).status]).toEqual([0, 0]);
});

test.for([
  ['x86_64-unknown-freebsd13', 'freebsd', 'x86_64', 'little', 'x86_64-bsd-user'],
  ['sparc64-unknown-openbsd', 'openbsd', 'sparc64', 'big', ''],
  ['aarch64-unknown-netbsd', 'netbsd', 'aarch64', 'little', ''],
  ['arm64-apple-macos12', 'darwin', 'aarch64', 'little', ''],
  ['i686-linux-gnu', 'linux', 'x86', 'little', 'aarch64-linux-user m68k-linux-user'],
  ['powerpc64le-linux-gnu', 'linux', 'ppc64', 'little', 'aarch64-linux-user m68k-linux-user'],
  ['s390x-linux-gnu', 'linux', 's390x', 'big', 'aarch64-linux-user m68k-linux-user'],
])('the host of Clang for %s is known from its macros', ([triple, system, cpu, endian, targets], context) => {
  needs(context, 'clang');
  // There are no libraries for these systems here, so links are only pretended.
  const script = `#!/bin/sh
    case " $* " in *" -c "*|*" -E "*|*" -S "*|*" -fsyntax-only "*|*-version*|*" -v "*|*-print-*|*-###*) exec clang --target=${triple} "$@";; esac`;
  const cc = join(scratch({ clang: script }), 'clang');
  const { seen, mak, output } = configureTree([`--cc=${cc}`, '--cross-prefix=', '--disable-system']);
  expect(seen, output).toMatchObject({ system, cpu, endian });
  expect(mak().TARGET_DIRS).toBe(targets);
});

test('the example, built with MinGW, has both subsystems and runs under Wine', (context) => {
  needs(context, 'x86_64-w64-mingw32-gcc', 'ninja', 'wine');
  const cwd = buildExample(['--cross-prefix=x86_64-w64-mingw32-', '--disable-zlib'], []);
  const subsystem = (name) => {
    const image = readFileSync(join(cwd, name));
    return image.readUInt16LE(image.readUInt32LE(0x3c) + 92);
  };
  expect(['pocket-system-riscv32.exe', 'pocket-system-riscv32w.exe'].map(subsystem)).toEqual([3, 2]);
  expect(exec(['ninja', 'tests/guest/primes.elf'], { cwd }).status).toBe(0);
  const env = { WINEPREFIX: join(scratch(), 'wine'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };
  const { status, stdout, output } = exec(
    ['wine', 'pocket-system-riscv32.exe', '-M', 'virt', 'tests/guest/primes.elf'],
    { cwd, env },
  );
  exec(['wineserver', '--kill'], { env });
  expect([status, stdout], output).toEqual([0, expect.stringContaining('2 3 5 7')]);
});
