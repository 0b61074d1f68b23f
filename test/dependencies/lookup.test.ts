import { expect, test } from 'vitest';
import { needs, scratch } from '../support/index.ts';
import { ask, configured, likeMeson, refused } from './oracle.ts';

const pc = (name, version, more = '') =>
  `prefix=/opt/${name}\ndata=\${prefix}/data\nempty=\nName: ${name}\nDescription: a fixture\nVersion: ${version}\nCflags: -DHAS_${name}=1\n${more}`;

function environment() {
  const root = scratch({
    'pc/apple.pc': pc('apple', '1.4.2'),
    'pc/pear.pc': pc('pear', '2.0', 'Requires: apple\n'),
    'pc/orphan.pc': pc('orphan', '1', 'Requires: lost-parent\n'),
    'pc/both.pc': pc('both', '1.0'),
    'bin/libgcrypt-config':
      '#!/bin/sh\ncase $1 in --version) echo 1.9.4;; --cflags) echo -DTOOL=5;; --libs) echo -lm;; --prefix) echo /opt/tool;; *) exit 1;; esac\n',
  });
  return { env: { PKG_CONFIG_LIBDIR: `${root}/pc`, PATH: `${root}/bin:${process.env.PATH}`, CMAKE: 'false' } };
}

const subproject = (name, more = '') => ({
  [`subprojects/${name}/meson.build`]: `project('${name}', version: '7.0')
${name}_dep = declare_dependency(variables: {'kind': get_option('default_library'), 'level': get_option('warning_level')})
${more}`,
});

const HEAD = "project('p', 'c', version: '3.1')\ncc = meson.get_compiler('c')\n";
const describe = (call) => `[${['found', 'type_name', 'version'].map((method) => `${call}.${method}()`)}]`;

test('packages, config tools and the special dependencies are found as Meson finds them', (context) => {
  needs(context, 'cc', 'meson', 'pkg-config');
  const expressions = [
    ...[
      "dependency('pear')",
      "dependency('absent', 'apple', version: ['>=1.4', '<2'])",
      "dependency('apple', version: '>1.4.2', required: false)",
      "dependency('orphan', required: false)",
      "dependency('', required: false)",
      "dependency('libgcrypt', version: '>=1.9')",
      "dependency('libgcrypt', method: 'pkg-config', required: false)",
      "dependency('threads')",
      "dependency('dl')",
      "dependency('iconv')",
      "dependency('intl')",
      "dependency('zlib', method: 'system', required: false)",
      "dependency('curses', method: 'system', required: false)",
      "dependency('openmp', required: false)",
      "dependency('appleframeworks', modules: 'Cocoa', required: false)",
      'declare_dependency()',
    ].map(describe),
    "dependency('absent').name()",
    "cc.get_define('HAS_apple', dependencies: dependency('pear'))",
    "cc.get_define('HAS_apple', dependencies: dependency('pear').partial_dependency(link_args: true))",
    "cc.get_define('TOOL', dependencies: dependency('libgcrypt'))",
    "dependency('libgcrypt').get_variable(configtool: 'prefix', pkgconfig: 'other')",
    "dependency('apple').get_variable('data', pkgconfig_define: ['prefix', '/moved'])",
    "[dependency('apple').get_variable('empty'), dependency('apple').get_variable('none', default_value: 'x')]",
    "declare_dependency(variables: ['a=b=c']).get_variable(internal: 'a')",
    "[dependency('apple', include_type: 'system').include_type(), dependency('apple').include_type()]",
    "is_disabler(dependency('nothing', required: false, disabler: true))",
  ];
  likeMeson({ 'meson.build': HEAD + ask(expressions) }, [], environment());
});

test('fallbacks and overrides follow the order that Meson has', (context) => {
  needs(context, 'cc', 'meson', 'pkg-config');
  const files = {
    ...subproject('named'),
    ...subproject('own', "meson.override_dependency('own', own_dep)"),
    ...subproject('wrapped'),
    ...subproject('both'),
    'subprojects/wrapped.wrap': '[wrap-file]\ndirectory = wrapped\n[provide]\nprovided = wrapped_dep\n',
    'subprojects/broken/meson.build': "project('broken')\nerror('no')",
    'meson.build': `${HEAD}
meson.override_dependency('pear', declare_dependency(version: '9'))
meson.override_dependency('apple', dependency('', required: false))
named = dependency('x', fallback: ['named', 'named_dep'], static: true, default_options: ['warning_level=3'])
${ask([
  "[named.get_variable('kind'), named.get_variable('level')]",
  ...[
    "dependency('pear')",
    "dependency('pear', version: '<9', required: false)",
    "dependency('apple', required: false)",
    "dependency('own')",
    "dependency('provided', required: false)",
    "dependency('provided', required: false, allow_fallback: true)",
    "dependency('y', fallback: ['named', 'named_dep'], version: '>7', required: false)",
    "dependency('z', fallback: ['named', 'no_such_variable'], required: false)",
    "dependency('broken', fallback: 'broken', required: false)",
    "dependency('both', fallback: ['both', 'both_dep'])",
  ].map(describe),
])}`,
  };
  const usual = likeMeson(files, [], environment());
  const forced = likeMeson(files, ['-Dforce_fallback_for=both'], environment());
  expect(Object.values(usual.answers).at(-1)).toContain('pkgconfig');
  expect(Object.values(forced.answers).at(-1)).toContain('internal');
});

test('each missing dependency is named with its reason, in one run', (context) => {
  needs(context, 'cc', 'pkg-config');
  const body = `dependency('absent', not_found_message: 'See the manual.')
dependency('apple', version: '>=2')
dependency('orphan')
dependency('qt5', modules: 'Core')`;
  const output = refused(body, {}, [], environment());
  expect(output).toContain('pkg-config has no package "absent"');
  expect(output).toContain('See the manual.');
  expect(output).toContain('version 1.4.2 is installed, but >=2 is needed');
  expect(output).toContain('orphan.pc needs the package "lost-parent"');
});

test("a cross build never asks the build machine's pkg-config for the host", (context) => {
  needs(context, 'cc', 'pkg-config');
  const cross = `${scratch({ cross: "[binaries]\nc = 'cc'\n[host_machine]\nsystem = 'linux'\ncpu_family = 'm68k'\ncpu = 'm68k'\nendian = 'big'\n" })}/cross`;
  const body = "assert(dependency('apple', native: true).found())\ndependency('apple')";
  expect(refused(body, {}, [`--cross-file=${cross}`], environment())).toContain('the cross build names no pkg-config');
});

test('a machine file can name a config tool', (context) => {
  needs(context, 'cc');
  const tool = scratch({ tool: '#!/bin/sh\ntest $1 = --version && echo 2.30.1\nexit 0\n' });
  const native = `${scratch({ native: `[binaries]\nsdl2-config = '${tool}/tool'\n` })}/native`;
  const { answers } = configured({ 'meson.build': HEAD + ask([describe("dependency('sdl2', method: 'sdlconfig')")]) }, [
    `--native-file=${native}`,
  ]);
  expect(Object.values(answers)).toEqual(["[true, 'config-tool', '2.30.1']"]);
});

test.for([
  ["dependency('a >= 1')", 'cannot name a dependency'],
  ["dependency('a', 'a')", 'given twice'],
  ["dependency('a', fallback: 'a', allow_fallback: true)", 'not both'],
  ["dependency('a', language: 'c')", 'does not accept'],
  ["dependency('a', method: 'cmake')", 'does not have the method "cmake"'],
  ["dependency('threads')\nmeson.override_dependency('threads', declare_dependency())", 'has settled it'],
])('refuses %s', ([body, message], context) => {
  needs(context, 'cc');
  expect(refused(body)).toContain(message);
});

test('wrap_mode=nofallback says why the fallback was not used', (context) => {
  needs(context, 'cc', 'pkg-config');
  const output = refused("dependency('x', fallback: ['named', 'named_dep'])", subproject('named'), [
    '-Dwrap_mode=nofallback',
  ]);
  expect(output).toContain('wrap_mode is nofallback');
});
