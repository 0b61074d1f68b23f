import { expect, test } from 'vitest';
import { distributionOf, installAdvice, installCommand, thisPackageHost } from '../../src/explain/requirements.ts';
import { configureProject, scratch, tsconfigure } from '../support/index.ts';
import { NO_PACKAGES, PROJECT } from './project.ts';

const need = (kind, name) => ({ kind, name });
const NEEDS = [
  need('pkg-config', 'glib-2.0'),
  need('pkg-config', 'gio-2.0'),
  need('header', 'bzlib.h'),
  need('static-library', 'z'),
  need('program', 'flex'),
];
const host = (release, { env = {}, platform = 'linux', root = true, cross } = {}) => ({
  distribution: distributionOf(release, env, platform),
  env,
  root,
  cross,
});

test.for([
  [
    host('ID=linuxmint\nID_LIKE="ubuntu debian"', { root: false }),
    'sudo apt-get install libglib2.0-dev libbz2-dev zlib1g-dev flex',
  ],
  [
    host('VERSION_ID=9\nID="rocky"\nID_LIKE="rhel centos fedora"'),
    'dnf install glib2-devel bzip2-devel zlib-static flex',
  ],
  [host('ID=alpine'), 'apk add glib-dev bzip2-dev zlib-static flex'],
  [host('ID=arch'), 'pacman -S --needed glib2-devel bzip2 zlib flex'],
  [host('', { platform: 'darwin', root: false }), 'brew install glib bzip2 zlib flex'],
  [
    host('', { env: { MSYSTEM: 'UCRT64', MINGW_PACKAGE_PREFIX: 'ucrt' }, root: false }),
    'pacman -S --needed ucrt-glib2 ucrt-bzip2 ucrt-zlib flex',
  ],
  [
    host('ID=debian', { cross: 'aarch64-linux-gnu' }),
    'apt-get install libglib2.0-dev:arm64 libbz2-dev:arm64 zlib1g-dev:arm64 flex',
  ],
  [host('ID=plan9'), undefined],
])('%#: one command for all', ([machine, command]) => {
  expect(installCommand(NEEDS, machine)).toBe(command);
});

test('a cross compiler has its own package', () => {
  const cross = host('ID=debian', { cross: 'x86_64-linux-gnu' });
  expect(installCommand([need('program', 'x86_64-linux-gnu-gcc')], cross)).toBe('apt-get install gcc-x86-64-linux-gnu');
});

test('an unknown module is asked of the package manager, or named', () => {
  const odd = need('pkg-config', 'odd;one');
  expect(installCommand([odd], host('ID=fedora'))).toBe("dnf install 'pkgconfig(odd;one)'");
  const diagnostics = [odd, need('library', 'aio')].map((requirement) => ({ message: '', requirement }));
  expect(installAdvice(diagnostics, host('ID=debian'))).toMatch(
    /install libaio-dev\nNo Debian package is known for the pkg-config module odd;one/,
  );
});

test('a failed run names all that is missing, and nothing that only follows', () => {
  const { status, stderr } = configureProject(PROJECT, ['--enable-iscsi', '--enable-rbd'], NO_PACKAGES);
  expect(status).toBe(1);
  expect([...stderr.matchAll(/error: .*?"(.*?)"/g)].map(([, name]) => name)).toEqual([
    'libiscsi',
    'no-rados',
    'no-images',
  ]);
  expect(stderr).toContain(installCommand([need('pkg-config', 'libiscsi')], thisPackageHost()) ?? '');
});

test('a fallback that cannot be had names the package, and does not hide what else is missing', () => {
  const files = {
    'meson.build': "project('p', 'c')\ndependency('libiscsi', fallback: 'disks')\ndependency('libzstd')\n",
    'subprojects/disks.wrap': '[wrap-git]\nurl = ../none\nrevision = main\n',
  };
  const { stdout } = configureProject(files, ['--disable-download', '--json'], NO_PACKAGES);
  expect(JSON.parse(stdout).errors.map(({ requirement }) => requirement.name)).toEqual(['libiscsi', 'libzstd']);
});

test('doctor lists the tools, and what each absent feature needs', () => {
  const { build } = configureProject(PROJECT, [], NO_PACKAGES);
  const { status, stdout } = tsconfigure(['doctor'], { cwd: build });
  expect(status).toBe(0);
  expect(stdout).toMatch(/C compiler +\/.*gui +the option gui is disabled.*iscsi +the pkg-config module libiscsi/s);
  expect(stdout).not.toContain('maths');

  const bare = tsconfigure(['doctor', '--json'], { cwd: scratch(), env: { PATH: scratch(), CC: undefined } });
  expect(bare.status).toBe(1);
  expect(JSON.parse(bare.stdout).tools[0]).toMatchObject({ name: 'C compiler', works: false });
});
