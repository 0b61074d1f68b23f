import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseIoTests, readIoTests } from '../../build-defs/stand-ins/iotests.ts';
import { directoryListing, FILTERS, textFilter } from '../../build-defs/stand-ins/one-liners.ts';
import { fingerprint, scriptCall } from '../../build-defs/stand-ins/recognise.ts';
import { KNOWN_SCRIPTS } from '../../build-defs/stand-ins/scripts.ts';
import { scratch, testSession } from '../support/index.ts';

function behave(name, args, files) {
  const cwd = scratch(files);
  const { outputs } = testSession({ buildDir: cwd });
  return { cwd, lines: KNOWN_SCRIPTS.findLast((script) => script.name === name).behaviour({ args, cwd, outputs }) };
}

test('a script is known by its statements, however it is started', () => {
  expect(fingerprint('#!/bin/sh\r\n\r\n# note\r\nrun  \r\n')).toBe(fingerprint('run'));
  expect(fingerprint('run\n')).not.toBe(fingerprint(' run\n'));
  const call = (...command) => scriptCall({ command, cwd: '/b', env: {} }, 'tool.py');
  expect(call('/usr/bin/python3.11', '../s/tool.py', 'x')).toEqual({ path: '/s/tool.py', args: ['x'] });
  expect(call('/s/tool.py')).toEqual({ path: '/s/tool.py', args: [] });
  expect(call('cat', 'tool.py')).toBeUndefined();
  expect(call('python3', '-O', 'tool.py')).toBeUndefined();
});

test('device lists are merged', () => {
  const files = { a: 'CONFIG_B=y\nCONFIG_C=n\n', b: 'CONFIG_B=y\nCONFIG_A=y' };
  expect(behave('grepy.sh', ['a', 'b'], files).lines).toEqual(['CONFIG_A=y', 'CONFIG_B=y']);
  expect(behave('grepy.sh', ['a', 'gone'], files).lines).toBeUndefined();
});

test('the stamp covers words and files', () => {
  const digest = createHash('sha1').update('1.0\n\ntext').digest('hex');
  expect(behave('qemu-stamp.py', ['1.0', '', '--', 'a'], { a: 'text' }).lines).toEqual([`_${digest}`]);
});

test('plugin symbols are listed in order, and an odd header is left to the script', () => {
  const header =
    '#define QEMU_PLUGIN_API\nQEMU_PLUGIN_API\nint *zeta (void);\nQEMU_PLUGIN_API __attribute__((cold))\nvoid alpha(int);';
  const { lines } = behave('qemu-plugin-symbols.py', ['h'], { h: header });
  expect(lines).toEqual(['{', '  alpha;', '  zeta;', '};']);
  expect(behave('qemu-plugin-symbols.py', ['h'], { h: 'QEMU_PLUGIN_API int x;' }).lines).toBeUndefined();
  const list = '{\n  qemu_a;\n};\n';
  expect(FILTERS.machO.filter(list)).toBe('_qemu_a\n');
  expect(FILTERS.windowsBySed.filter(list)).toBe('EXPORTS\n  qemu_a\n\n');
  expect(textFilter({ command: ['sed', '-e', 's/a/b/', 'h'], cwd: scratch({ h: list }), env: {} }, {})).toBeUndefined();
});

test('the installed layout is mirrored with links', () => {
  const listing = (map) => ({ 'meson-info/intro-installed.json': JSON.stringify(map), data: 'bios' });
  const { cwd, lines } = behave(
    'symlink-install-tree.py',
    [],
    listing({ '/b/emu': '/usr/bin/emu', '../../../data': '/usr/share/bios' }),
  );
  expect(lines).toEqual([]);
  expect(readlinkSync(join(cwd, 'qemu-bundle/usr/bin/emu'))).toBe('/b/emu');
  expect(readFileSync(join(cwd, 'qemu-bundle/usr/share/bios'), 'utf8')).toBe('bios');
  expect(
    behave('symlink-install-tree.py', [], listing({ '/s/dir': '/usr/d', '/s/f': '/usr/d/f' })).lines,
  ).toBeUndefined();
});

test('a wildcard listing needs no shell', () => {
  const sourceDir = scratch({ 'cpu-b.c': '', 'cpu-a.c': '', 'cpu-a.h': '', 'main.c': '' });
  const list = (pattern) =>
    directoryListing(
      { command: ['/bin/sh', '-c', `cd $MESON_SOURCE_ROOT/$MESON_SUBDIR ; ls -1 ${pattern}`], cwd: '/', env: {} },
      { sourceDir },
    );
  expect(list('cpu-*.c').stdout).toBe('cpu-a.c\ncpu-b.c\n');
  expect(list('none-*.c')).toBeUndefined();
  expect(list('cpu-*.c | head -1')).toBeUndefined();
});

test('block tests are chosen by group and by format', () => {
  const tests = readIoTests(
    scratch({
      '001': '# group: rw auto\n_supported_fmt generic\n_unsupported_fmt vdi\n',
      '002': '# group: auto disabled\n',
      '003': '# group: rw\n_supported_fmt qcow2 raw\n',
      '0040': '',
      'tests/list': "# group: auto\nmain(supported_fmts=['qcow2',\n    'vdi'],\n  other='raw')\n",
      'tests/list.out': '',
      'tests/any': '',
      'tests/any.out': '',
      'tests/helper': '',
    }),
  );
  expect(chooseIoTests(tests)).toEqual(['001', '003', 'any', 'list']);
  expect(chooseIoTests(tests, 'auto')).toEqual(['001', 'list']);
  expect(chooseIoTests(tests, undefined, 'vdi')).toEqual(['any', 'list']);
  expect(chooseIoTests(tests, undefined, 'raw')).toEqual(['001', '003', 'any']);
  expect(chooseIoTests(tests, undefined, 'qcow')).toEqual(['001', 'any']);
});
