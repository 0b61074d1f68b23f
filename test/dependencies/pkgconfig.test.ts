import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure } from '../support/index.ts';
import { configured, likeMeson, refused } from './oracle.ts';

const FILES = {
  'a.c': 'int a(void) { return 1; }\n',
  'inc/a.h': 'int a(void);\n',
  'meson.build': `project('fruit', 'c', version: '1.2')
pkg = import('pkgconfig')
m = meson.get_compiler('c').find_library('m')
outside = dependency('outside', version: '>=1.0')
hidden = static_library('hidden', 'a.c', dependencies: dependency('threads'))
base = library('base', 'a.c', link_with: hidden, dependencies: [m, outside], include_directories: 'inc', install: true)
only = shared_library('only', 'a.c', dependencies: outside, link_with: base, install: true, install_dir: 'lib/odd place')
archive = static_library('archive', 'a.c', link_with: base, dependencies: m, install: true)
pkg.generate(base, subdirs: ['.', 'base-1'], extra_cflags: ['-DBASE', '-DBASE'], url: 'https://example.invalid')
pkg.generate(only, filebase: 'only-1', requires: ['other >=2', base], requires_private: [outside, 'third<3'], conflicts: 'rival')
pkg.generate(archive, variables: ['plugins=\${libdir}/my plugins', 'doc=\${datadir}/doc'], unescaped_variables: {'raw': 'a b'},
             uninstalled_variables: ['plugins=here'])
wrapper = declare_dependency(compile_args: '-DWRAPPED', link_args: '-Wl,-z,now', dependencies: outside, link_with: static_library('loose', 'a.c', install: true))
pkg.generate(name: 'Wrapper', description: 'a b', version: '9', libraries: [wrapper, '-lm', '-lm'], libraries_private: [base, '-ldl'])
pkg.generate(name: 'data', description: 'only data', dataonly: true, variables: ['where=\${prefix}/x'])
`,
};

const outside = () => ({
  env: { PKG_CONFIG_PATH: scratch({ 'outside.pc': 'Name: outside\nDescription: a fixture\nVersion: 1.1\n' }) },
});

/** Releases of Meson differ in the order of the source tree's include directories. */
const comparable = (text, build) =>
  text.replaceAll(build, 'BUILD').replace(/^Cflags:.*srcdir.*/m, (line) => line.split(' ').sort().join(' '));

function packageFiles(build) {
  return Object.fromEntries(
    ['meson-private', 'meson-uninstalled'].flatMap((folder) =>
      readdirSync(`${build}/${folder}`)
        .filter((name) => name.endsWith('.pc'))
        .map((name) => [name, comparable(readFileSync(`${build}/${folder}/${name}`, 'utf8'), build)]),
    ),
  );
}

test.for([[[]], [['-Ddefault_library=static', '-Dpkgconfig.relocatable=true']]])(
  "the files are Meson's, with %j",
  ([args], context) => {
    needs(context, 'cc', 'meson', 'pkg-config');
    const { build, reference } = likeMeson(FILES, args, outside());
    expect(Object.keys(packageFiles(build))).toHaveLength(10);
    expect(packageFiles(build)).toEqual(packageFiles(reference));
  },
);

test('pkg-config links a program against what was installed', (context) => {
  needs(context, 'cc', 'ninja', 'pkg-config');
  const prefix = scratch({ 'main.c': 'int a(void);\nint main(void) { return a() - 1; }\n' });
  const options = outside();
  const { build } = configured(FILES, [`--prefix=${prefix}`, '-Dlibdir=lib', '-Ddefault_library=static'], options);
  expect(tsconfigure(['install'], { cwd: build }).status).toBe(0);
  const env = { PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig:${options.env.PKG_CONFIG_PATH}` };
  const flags = exec(['pkg-config', '--cflags', '--libs', 'archive'], { env }).stdout.trim().split(/\s+/);
  expect(exec(['cc', 'main.c', ...flags], { cwd: prefix }).output).toBe('');
  expect(exec([`${prefix}/a.out`]).status).toBe(0);
});

test.for([
  ["name: 'n'", 'description is required'],
  ["name: 'n', description: 'd', variables: ['prefix=/x']", 'is reserved'],
  ["name: 'n', description: 'd', variables: ['novalue']", 'name=value'],
  ["name: 'n', description: 'd', dataonly: true, libraries: '-lm'", 'cannot be combined'],
  ["name: 'n', description: 'd', requires: cc.find_library('m')", 'has no pkg-config file'],
])('refuses generate(%s)', ([args, message], context) => {
  needs(context, 'cc');
  expect(refused(`import('pkgconfig').generate(${args})`)).toContain(message);
});
