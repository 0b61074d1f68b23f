import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exec, needs, scratch } from '../support/index.ts';
import { commandsOf, configured, ninja } from './support.ts';

const FILES = {
  'meson.build': `project('p', 'c')
    subdir('lib')
    executable('app', 'main.c', link_with: shared, link_whole: static_library('whole', 'all.c'), export_dynamic: true)
    shared_module('plugin', 'main.c')`,
  'lib/meson.build': "shared = shared_library('one', 'one.c', version: '1.2.3', darwin_versions: ['4', '5.6'])",
  'lib/one.c': 'int one = 1;\n',
  'all.c': 'int unused = 2;\n',
  'main.c': 'extern int one;\nint main(void) { return one; }\n',
};

/** There is no C library for these systems here, so the programs link without one and cannot run. */
function crossBuild(system, triple) {
  const file = `[binaries]
c = ['clang', '--target=${triple}']
c_ld = 'lld'
ar = 'llvm-ar'
nm = 'llvm-nm'
[built-in options]
c_link_args = ['-nostdlib']
[host_machine]
system = '${system}'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
`;
  const { build } = configured(FILES, [`--cross-file=${scratch({ file })}/file`]);
  const commands = commandsOf(build);
  return {
    build,
    commands,
    after: (output) => commands[output].slice(commands[output].findLastIndex((it) => it.endsWith('.o')) + 1).join(' '),
  };
}

test('Mach-O files get install names, versions and run paths', (context) => {
  needs(context, 'clang', 'ld.lld', 'llvm-ar', 'llvm-objdump', 'ninja');
  const { build, commands, after } = crossBuild('darwin', 'x86_64-apple-macos11');
  const base = '-Wl,-dead_strip_dylibs -Wl,-headerpad_max_install_names';
  expect(after('app')).toBe(
    `${base} -fuse-ld=lld -Wl,-export_dynamic -Wl,-force_load libwhole.a -nostdlib -Wl,-rpath,@loader_path/lib lib/libone.1.dylib`,
  );
  expect(after('libplugin.dylib')).toBe(`${base} -Wl,-undefined,dynamic_lookup -fuse-ld=lld -bundle -nostdlib`);
  expect(commands['libwhole.a.p/all.c.o'].filter((word) => /PIC|FILE_OFFSET/.test(word))).toEqual([]);
  ninja(build);
  const headers = exec(['llvm-objdump', '--macho', '--dylibs-used', '--rpaths', join(build, 'app')]).stdout;
  expect(headers).toContain('@rpath/libone.1.dylib (compatibility version 4.0.0, current version 5.6.0)');
  expect(headers).toContain('@loader_path/lib');
});

test('OpenBSD allows undefined symbols, and has to be told about $ORIGIN', (context) => {
  needs(context, 'clang', 'ld.lld', 'llvm-ar', 'ninja');
  const { after } = crossBuild('openbsd', 'x86_64-unknown-openbsd');
  expect(after('app')).toMatch(
    /^-Wl,--as-needed -Wl,--allow-shlib-undefined .* -Wl,-z,origin -Wl,-rpath,\$ORIGIN\/lib /,
  );
});
