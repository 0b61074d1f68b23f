import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configureTree, TREE } from '../stage/tree.ts';
import { exec, needs, writeTree } from '../support/index.ts';
import { commandsOf, ninja, PLAIN } from './support.ts';

const parts = Array.from({ length: 8 }, (_, index) => `part${index}.c`);

const FILES = {
  'meson.build': `${TREE['meson.build']}
    parts = static_library('parts', ${JSON.stringify(parts).replaceAll('"', "'")}, 'special.c',
      include_directories: 'include', c_args: '-Werror')
    executable('app', 'app.c', link_with: parts)`,
  'include/qemu/osdep.h': '#ifndef VALUE\n#define VALUE 1\n#endif\n',
  'special.c': '#define VALUE 20\n#include "qemu/osdep.h"\nint special(void) { return VALUE; }\n',
  'app.c': 'int part0(void), special(void);\nint main(void) { return part0() + special(); }\n',
  ...Object.fromEntries(
    parts.map((name, index) => [name, `#include "qemu/osdep.h"\nint part${index}(void) { return VALUE; }\n`]),
  ),
};

test('--enable-pch precompiles the common header where enough sources share flags', (context) => {
  needs(context, 'gcc', 'ninja', 'python3');
  const { build, source, status, output } = configureTree(['--enable-pch', '--target-list=aarch64-softmmu'], FILES, {
    env: PLAIN,
  });
  expect(status, output).toBe(0);
  const commands = commandsOf(build);
  expect(Object.keys(commands).filter((name) => name.endsWith('.gch'))).toEqual([
    'meson-private/pch-0/qemu/osdep.h.gch',
  ]);
  expect(commands['app.p/app.c.o']).not.toContain('meson-private/pch-0');
  ninja(build);
  expect(exec([join(build, 'app')]).status).toBe(21);
  expect(exec([...commands['libparts.a.p/part0.c.o'], '-H'], { cwd: build }).stderr).toContain(
    '! meson-private/pch-0/qemu/osdep.h.gch',
  );

  writeTree(source, { 'include/qemu/osdep.h': FILES['include/qemu/osdep.h'].replace('1', '2') });
  ninja(build);
  expect(exec([join(build, 'app')]).status).toBe(22);
});
