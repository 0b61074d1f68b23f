import { machine } from 'node:os';
import { beforeEach, expect, test } from 'vitest';
import { buildLibrary, pcFile } from '../probe/support.ts';
import { configureProject, exec, needs, scratch } from '../support/index.ts';
import { assignments } from './tree.ts';

beforeEach((context) => needs(context, 'cc', 'pkg-config', 'aarch64-linux-gnu-gcc'));

const PROJECT = {
  'meson.build': `project('p', 'c')
    foreach side, native : {'host': false, 'build': true}
      found = dependency('which', native: native, required: false)
      message('seen @0@=@1@'.format(side, found.found() ? found.version() : 'no'))
    endforeach`,
};

const CROSS_FILE = `[binaries]
c = 'aarch64-linux-gnu-gcc'
pkgconfig = 'pkg-config'
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
`;

const ARM = '--cross-prefix=aarch64-linux-gnu-';
const offering = (version) => scratch({ 'which.pc': pcFile('which', `Version: ${version}`) });
const configured = (args, env) => configureProject(PROJECT, args, { env: { PKG_CONFIG: 'pkg-config', ...env } });

test.for([
  [{ PKG_CONFIG_PATH: 1 }, {}, { host: '1', build: 'no' }],
  [{ PKG_CONFIG_PATH: 1, PKG_CONFIG_PATH_FOR_BUILD: 2 }, {}, { host: '1', build: '2' }],
  [{ PKG_CONFIG_PATH: '', PKG_CONFIG_PATH_FOR_BUILD: 2 }, {}, { host: 'no', build: '2' }],
  [{ PKG_CONFIG_PATH: 1, PKG_CONFIG_PATH_FOR_BUILD: '' }, {}, { host: '1', build: 'no' }],
  [{ PKG_CONFIG_LIBDIR: 3, PKG_CONFIG_LIBDIR_FOR_BUILD: 4 }, {}, { host: '3', build: '3' }],
  [{ PKG_CONFIG_PATH: 1 }, { pkg_config_path: 5, 'build.pkg_config_path': 6 }, { host: '5', build: '6' }],
  [{ PKG_CONFIG_PATH: 1 }, { pkg_config_path: '' }, { host: 'no', build: 'no' }],
])('a cross build shares out %j and %j as Meson does', ([variables, options, expected], context) => {
  needs(context, 'meson');
  const folders = (settings) => Object.entries(settings).map(([name, version]) => [name, version && offering(version)]);
  const env = Object.fromEntries(folders(variables));
  const flags = folders(options).map(([name, folder]) => `-D${name}=${folder}`);
  const { stdout, stderr, source } = configured([ARM, ...flags], env);
  expect([assignments(stdout, 'seen '), stderr]).toEqual([expected, '']);
  expect(assignments(configured(['--cross-prefix=', ...flags], env).stdout, 'seen ')).toEqual(expected);
  const cwd = scratch({ 'arm.ini': CROSS_FILE });
  const meson = exec(['meson', 'setup', 'b', source, '--cross-file=arm.ini', ...flags], { cwd, env });
  expect(assignments(meson.stdout, 'seen ')).toEqual(expected);
});

test("a folder that looks like the build machine's is searched, with a warning only in a real cross build", (context) => {
  context.skip(machine() === 'aarch64', 'needs another CPU than the host');
  const text = pcFile('which', 'Version: 1');
  const named = `lib/${machine()}-linux-gnu/pkgconfig`;
  const root = scratch({ [`${named}/which.pc`]: text, 'opt/lib/pkgconfig/which.pc': text });
  buildLibrary(`${root}/opt/lib/libwhich.so`, 'int f;');
  for (const folder of [`${root}/${named}`, `${root}/opt/lib/pkgconfig`]) {
    const { stdout, stderr } = configured([ARM], { PKG_CONFIG_PATH: folder });
    expect(assignments(stdout, 'seen ').host).toBe('1');
    expect(stderr).toContain(`${folder}, which looks like the build machine's`);
    expect(configured(['--cross-prefix='], { PKG_CONFIG_PATH: folder }).stderr).toBe('');
  }
  exec(['aarch64-linux-gnu-gcc', '-shared', '-xc', '-', '-o', `${root}/opt/lib/libwhich.so`], { input: 'int f;' });
  expect(configured([ARM], { PKG_CONFIG_PATH: `${root}/opt/lib/pkgconfig` }).stderr).toBe('');
});

test('an empty PKG_CONFIG_LIBDIR turns off the folders of --sysroot', () => {
  const sysroot = scratch({ 'usr/lib/pkgconfig/which.pc': pcFile('which', 'Version: 1') });
  const host = (env) => assignments(configured([ARM, `--sysroot=${sysroot}`], env).stdout, 'seen ').host;
  expect([host({}), host({ PKG_CONFIG_LIBDIR: '' })]).toEqual(['1', 'no']);
});
