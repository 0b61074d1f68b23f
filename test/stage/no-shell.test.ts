import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { exec, needs, repoRoot, scratch } from '../support/index.ts';

test('the example configures in a chroot with only Node, Ninja and the toolchain', (context) => {
  needs(context, 'gcc', 'ninja', 'chroot', 'unshare', 'ldd');
  const enter = process.getuid() === 0 ? ['chroot'] : ['unshare', '--map-root-user', 'chroot'];
  if (exec([...enter, '/', 'true']).status !== 0) context.skip('this user cannot chroot');
  const root = scratch({ 'tmp/keep': '' });
  const copy = (path, to = path) => cpSync(realpathSync(path), join(root, to), { recursive: true, dereference: true });
  const ask = (flag) => exec(['gcc', flag]).stdout.trim();

  const programs = ['gcc', 'as', 'ld', 'ar', 'ninja'].map((name) => findOnPath(name, process.env));
  const internals = ['cc1', 'collect2'].map((name) => ask(`-print-prog-name=${name}`));
  const startFiles = 'crt1.o Scrt1.o crti.o crtn.o crtbegin.o crtbeginS.o crtend.o crtendS.o';
  const libraries = 'libgcc.a libgcc_s.so libgcc_s.so.1 libc.so libc_nonshared.a liblto_plugin.so';
  const linked = `${startFiles} ${libraries}`.split(' ').map((name) => join(ask(`-print-file-name=${name}`)));
  const loaded = exec(['ldd', process.execPath, ...programs, ...internals]).stdout.match(/\/\S+(?= \(0x)/g);
  const headers = ['/usr/include', `/usr/include/${ask('-print-multiarch')}`].flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /\.h$|^(bits|sys|gnu|linux)$/.test(name) && existsSync(join(folder, name)))
      .map((name) => join(folder, name)),
  );
  const files = [
    process.execPath,
    ...programs,
    ...internals,
    ...linked,
    ...loaded,
    ...headers,
    ask('-print-file-name=include'),
  ];
  for (const path of new Set(files)) copy(path);
  for (const name of ['dist', 'package.json', 'examples/pocket']) copy(join(repoRoot, name), `/tsconfigure/${name}`);
  mkdirSync(join(root, 'dev'));
  expect(existsSync(join(root, 'bin/sh')) || existsSync(join(root, 'usr/bin/sh'))).toBe(false);

  const env = {
    PATH: [...new Set([...programs, findOnPath('chroot', process.env)].map(dirname))].join(':'),
    TMPDIR: '/tmp',
  };
  const command = [
    process.execPath,
    '/tsconfigure/dist/tsconfigure.cjs',
    '--source-path=/tsconfigure/examples/pocket',
    '--build-dir=/build',
  ];
  const { status, output } = exec([...enter, root, ...command], { env });
  expect([status, existsSync(join(root, 'build/build.ninja'))], output).toEqual([0, true]);
  expect(output).toContain('Function "timespec_get": yes');
});
