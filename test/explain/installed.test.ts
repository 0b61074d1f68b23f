/** What is on the machine and will not do gets its true cause, and no advice to install it. */
import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { distributionOf, installAdvice } from '../../src/explain/requirements.ts';
import { configureTree, edited, OLDER_TREE } from '../stage/tree.ts';
import { configureProject, exec, needs, scratch, tsconfigure } from '../support/index.ts';

const pc = (version, more = '') => `Name: x\nDescription: d\nVersion: ${version}\n${more}`;
/** Without a method, the system's zlib would be found. */
const ZLIB = "dependency('zlib', method: 'pkg-config')";
const only = (folder) => ({ PKG_CONFIG_PATH: folder, PKG_CONFIG_LIBDIR: scratch() });

function refused(body, env, files = {}) {
  const { status, stderr } = configureProject({ 'meson.build': `project('p', 'c')\n${body}`, ...files }, [], { env });
  expect(status).toBe(1);
  expect(stderr).not.toMatch(/To install|Install (it|one)|Perhaps you should add/);
  return stderr;
}

test.for([
  [{ 'zlib.pc': `\ufeff${pc(1)}` }, /zlib\.pc, which starts with a byte-order mark/],
  [{ 'zlib.pc': 'Name: x\nVersion: 1\n' }, /zlib\.pc, which has no Description field/],
  [{ 'zlib.pc': Buffer.from(pc(1), 'utf16le') }, /zlib\.pc is UTF-16/],
  [{ 'ZLib.pc': pc(1) }, /ZLib\.pc, whose letter case differs/],
  [{ 'pkgconfig/zlib.pc': pc(1) }, /Put .*\/pkgconfig on its search path/],
  [
    { 'zlib.pc': pc(1, 'Requires: libpng >= 2\n'), 'libpng.pc': pc(1.5) },
    /zlib\.pc needs libpng: version 1.5 is installed, but >= 2/,
  ],
  [
    { 'zlib.pc': pc(1, 'Requires: libpng\n'), 'libpng.pc': 'Name: x\n' },
    /zlib\.pc needs .*libpng\.pc, which has no Description and no Version/,
  ],
])('%#: a .pc file that pkg-config rejects is named', ([files, cause], context) => {
  needs(context, 'pkg-config');
  const env = only(scratch(files));
  expect(exec(['pkg-config', '--cflags', 'zlib'], { env }).status).toBe(1);
  expect(refused(ZLIB, env)).toMatch(cause);
});

test('a dangling link, and a search path that names the file', (context) => {
  needs(context, 'pkg-config');
  const folder = scratch({ 'libpng.pc': pc(1) });
  symlinkSync('nowhere', join(folder, 'zlib.pc'));
  expect(refused(ZLIB, only(folder))).toContain('zlib.pc is a link to nowhere');
  expect(refused("dependency('libpng')", only(join(folder, 'libpng.pc')))).toContain('Name its folder instead');
});

test.skipIf(process.getuid?.() === 0)('a .pc file that cannot be read', (context) => {
  needs(context, 'pkg-config');
  const folder = scratch({ 'zlib.pc': pc(1) });
  chmodSync(join(folder, 'zlib.pc'), 0);
  expect(refused(ZLIB, only(folder))).toContain('zlib.pc cannot be read');
});

const TOOLS = {
  flex: '#!/bin/sh\necho 1.0\n',
  'sdl2-config': '#!/bin/sh\n[ "$1" != --version ] || echo 1.9\n',
  broken: '#!/bin/sh\necho "out of order" >&2; exit 3\n',
  fickle: '#!/bin/sh\n[ "$1" = --version ] && exec echo 1.8\necho "out of order" >&2; exit 3\n',
  crashing: '#!/bin/sh\nkill -SEGV $$\n',
  ccache: '#!/bin/sh\necho "invalid option" >&2; exit 1\n',
};

test.for([
  ["find_program('flex', version: '>=2')", {}, 'version 1.0 is installed, but >=2 is needed'],
  ["find_program('broken', version: '>=2')", {}, 'out of order'],
  ["dependency('sdl2', version: '>=2')", {}, 'version 1.9 is installed, but >=2 is needed'],
  [ZLIB, { PKG_CONFIG: 'broken' }, 'out of order'],
  [ZLIB, { PKG_CONFIG: 'fickle' }, 'out of order'],
  [ZLIB, { PKG_CONFIG: 'crashing' }, 'has crashed'],
  [
    "meson.get_compiler('c').has_header_symbol('bzlib.h', 'nothing', args: '-I' + meson.current_source_dir(), required: true)",
    {},
    'nothing',
  ],
  [
    "meson.get_compiler('c').check_header('zlib.h', args: '-I' + meson.current_source_dir(), required: true)",
    {},
    'too old',
  ],
  ['', { CC: 'ccache' }, 'is only a launcher'],
  ['', { CC: 'broken' }, 'out of order'],
])('%s with %o', ([body, variables, cause]) => {
  const env = { ...only(scratch()), PATH: `${scratch(TOOLS)}:${process.env.PATH}`, ...variables };
  expect(refused(body, env, { 'bzlib.h': '', 'zlib.h': '#error too old\n' })).toContain(cause);
});

test('the command leaves out what is installed, and says so', () => {
  const host = { distribution: distributionOf('ID=debian', {}, 'linux'), env: {}, root: true };
  const diagnostics = [
    { kind: 'pkg-config', name: 'zlib', installed: '1.0' },
    { kind: 'program', name: 'flex' },
    { kind: 'program', name: '/opt/bin/gcc' },
  ].map((requirement) => ({ message: '', requirement }));
  expect(installAdvice(diagnostics, host)).toMatch(/install flex\n.*\n.*zlib: version 1.0 is installed/);
});

test('why and doctor tell an old package from an absent one that another needs', (context) => {
  needs(context, 'pkg-config');
  const env = only(scratch({ 'zlib.pc': pc('1.0'), 'libpng.pc': pc(1, 'Requires: libiscsi\n') }));
  const files = {
    'meson_options.txt': "option('old', type: 'feature')\noption('needy', type: 'feature')",
    'meson.build': `project('p', 'c')
old = dependency('zlib', version: '>=2', method: 'pkg-config', required: get_option('old'))
needy = dependency('libpng', method: 'pkg-config', required: get_option('needy'))
conf = configuration_data()
conf.set('HAVE_OLD', old.found())
conf.set('HAVE_NEEDY', needy.found())
configure_file(output: 'config.h', configuration: conf)`,
  };
  const { build, stdout } = configureProject(files, [], { env });
  const ask = (...args) => tsconfigure(args, { cwd: build, env }).stdout;
  for (const said of [stdout, ask('why', 'old'), ask('doctor')])
    expect(said).toContain('version 1.0 is installed, but >=2 is needed');
  expect(ask('why', 'old')).not.toContain('To turn it on');
  expect(ask('why', 'needy')).toMatch(/To turn it on:\n.*iscsi/);
  const absent = JSON.parse(ask('doctor', '--json')).absentFeatures;
  expect(Object.fromEntries(absent.map(({ name, needs }) => [name, needs]))).toEqual({
    old: [{ kind: 'pkg-config', name: 'zlib', installed: '1.0' }],
    needy: [{ kind: 'pkg-config', name: 'libiscsi' }],
  });
});

test('doctor offers no package for a compiler that is there and fails', () => {
  for (const CC of ['broken', 'ccache']) {
    const env = { PATH: `${scratch(TOOLS)}:${process.env.PATH}`, CC };
    const [compiler] = JSON.parse(tsconfigure(['doctor', '--json'], { cwd: scratch(), env }).stdout).tools;
    expect(compiler).toMatchObject({ works: false, packages: [] });
  }
});

test.for(['--atleast-version=2 zlib', "--exists 'libpng >= 1' 'zlib >= 2'"])(
  "a script's pkg-config %s",
  (question, context) => {
    needs(context, 'pkg-config');
    const test = `\nif ! pkg-config ${question}; then echo "ERROR: no zlib" >&2; exit 1; fi\n`;
    const configure = edited(OLDER_TREE.configure, '\n', test);
    const env = only(scratch({ 'zlib.pc': pc('1.0'), 'libpng.pc': pc(1) }));
    const { stderr } = configureTree([], { configure }, { tree: OLDER_TREE, env });
    expect(stderr).toMatch(/Dependency "zlib": no\n +version 1.0 is installed, but >= 2 is needed/);
    expect(stderr).not.toContain('To install');
  },
);
