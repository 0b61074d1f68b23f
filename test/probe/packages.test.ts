import { writeFileSync } from 'node:fs';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { exec, needs, scratch, writeTree } from '../support/index.ts';
import { buildLibrary, compilerOf, pcFile, probing } from './support.ts';

const tool = { command: ['pkg-config'] };
let root = '';
let env = {};

beforeEach((context) => needs(context, 'pkg-config'));
beforeAll(() => {
  root = scratch();
  writeTree(root, {
    'pc/top.pc': `prefix=${root}\nempty=\n${pcFile('top', 'Version: 1.2\nRequires.private: base\nCflags: -I${prefix}/inc "-DWORDS=a b"\nLibs: -L${prefix}/lib -ltop -lm')}`,
    'pc/base.pc': pcFile('base', `Version: 3\nLibs: -L${root}/lib -lbase`),
    'pc/orphan.pc': pcFile('orphan', 'Version: 1\nRequires: gone'),
    'lib/libtext.so': 'not a library',
  });
  for (const file of ['libtop.a', 'libtop.so', 'libbase.so']) buildLibrary(`${root}/lib/${file}`, 'int f;');
  env = { PKG_CONFIG_PATH: `${root}/pc` };
});

const find = (request, options) =>
  probing(async (probes) => probes.findPackage({ tool, compiler: await compilerOf(probes), ...request }), {
    env,
    ...options,
  });

test('a package has the flags that pkg-config prints, with its libraries resolved to files', async () => {
  const { package: found } = (await find({ name: 'top' })).value;
  expect(found.version).toBe('1.2');
  expect(found.compileArgs).toEqual([`-I${root}/inc`, '-DWORDS=a b']);
  expect(found.rawLinkArgs.join(' ')).toBe(exec(['pkg-config', '--libs', 'top'], { env }).stdout.trim());
  expect(found.linkArgs).toEqual([`${root}/lib/libtop.so`, '-lm']);
});

test('a static request names the archives that are missing', async () => {
  const { package: found } = (await find({ name: 'top', static: true })).value;
  expect(found.linkArgs).toContain(`${root}/lib/libtop.a`);
  expect(found.missingArchives).toEqual(['base']);
});

test('an absent package takes no process of its own, and an absent requirement is named', async () => {
  const absent = await find({ name: 'absent' });
  expect(absent.value.package).toBeUndefined();
  expect(absent.processes.join()).not.toContain('absent');
  expect((await find({ name: 'orphan' })).value.output).toContain('gone');
});

test("the build machine's PKG_CONFIG_PATH does not reach a cross build", async () => {
  const cache = scratch();
  const found = async (settings) =>
    Boolean((await find({ name: 'top', tool: { ...tool, ...settings } }, { cache })).value.package);
  expect(await found({})).toBe(true);
  expect(await found({ path: [] })).toBe(false);
  expect(await found({ path: [`${root}/pc`] })).toBe(true);
});

test('variables can be empty, absent and redefined', async () => {
  const { value } = await probing(
    (probes) =>
      Promise.all([
        probes.packageVariable(tool, 'top', 'empty'),
        probes.packageVariable(tool, 'top', 'absent'),
        probes.packageVariable(tool, 'top', 'prefix', [['prefix', '/x']]),
        probes.detectPkgConfig({ command: ['riscv64-none-pkg-config'] }),
      ]),
    { env },
  );
  expect(value).toMatchObject(['', undefined, '/x', { found: false, reason: expect.stringContaining('riscv64-none') }]);
});

test('a library is found by type, and a file that does not link is passed over', async () => {
  writeFileSync(`${root}/lib/libshort.so`, '\x7fELF');
  const requests = [
    ['top', 'prefer-shared'],
    ['top', 'prefer-static'],
    ['base', 'prefer-static'],
    ['base', 'static'],
    ['text', 'shared'],
    ['short', 'shared'],
    ['m', 'static'],
  ];
  const { value } = await probing(async (probes) => {
    const common = { compiler: await compilerOf(probes), dirs: [`${root}/lib`] };
    return Promise.all(requests.map(([name, type]) => probes.findLibrary({ ...common, name, type })));
  });
  expect(value.map(({ linkArgs }) => linkArgs?.[0].replace(`${root}/lib/`, ''))).toEqual([
    'libtop.so',
    'libtop.a',
    'libbase.so',
    undefined,
    undefined,
    undefined,
    '-lm',
  ]);
});
