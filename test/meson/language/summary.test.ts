// The summary shows each kind of value as Meson does.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configureProject, exec, needs, scratch } from '../../support/index.ts';

const FILES = {
  'meson_options.txt': "option('off', type: 'feature', value: 'disabled')\noption('zeta', type: 'string')\n",
  'meson.build': `project('kinds', 'c', version: '11.0.0')
cc = meson.get_compiler('c')
package = dependency('package')
meson.override_dependency('overridden', declare_dependency(version: '2'))
subproject('outer')
subproject('unwanted', required: get_option('off'))
summary({
  'internal': declare_dependency(),
  'with version': declare_dependency(version: '3', dependencies: package),
  'overridden': dependency('overridden'),
  'package': package,
  'partial': package.partial_dependency(),
  'system': package.as_system(),
  'threads': dependency('threads'),
  'library': cc.find_library('m'),
  'no library': cc.find_library('absent', required: false),
  'no package': dependency('', required: false),
}, section: 'Dependencies')
summary({
  'program': find_program('sh'),
  'no program': find_program('absent', required: false),
  'feature': get_option('off'),
  'disabler': disabler(),
  'plain': [true, [false, -1], 'text'],
  'nothing': [],
  'empty': '',
})
summary('left out', disabler())
summary('left out too', [true, disabler()])
summary('verdicts', [true, false, 1, 'true', package], bool_yn: true, list_sep: ', ')
words = []
foreach index : range(30)
  words += 'word@0@'.format(index)
endforeach
summary('wrapped', words, list_sep: ', ')
summary('joined', words, list_sep: '')
`,
  'subprojects/outer/meson.build': "project('outer', version: '1')\nsubproject('inner')\n",
  'subprojects/inner/meson.build': "project('inner', version: '2')\n",
};

function summaryIn(output) {
  const lines = output.split('\n').map((line) => line.trimEnd());
  const start = lines.indexOf('kinds 11.0.0');
  return lines.slice(start, lines.findIndex((line) => line.startsWith('    zeta')) + 1);
}

test('the whole summary is the one that Meson prints', (context) => {
  needs(context, 'cc', 'meson', 'ninja', 'pkg-config');
  const packages = scratch({ 'package.pc': 'Name: package\nDescription: A package\nVersion: 4.5\n' });
  const env = { PKG_CONFIG_PATH: packages, COLUMNS: '80' };
  const options = ['-Dzeta=z', '-Dbindir=programs'];
  const ours = configureProject(FILES, options, { env });
  const theirs = exec(['meson', 'setup', ...options, join(ours.build, '../meson'), ours.source], { env });
  // Meson 1.0 spells booleans as Python does, and does not say which subproject asked for another.
  const updated = theirs.stdout
    .replace(/True|False/g, (word) => word.toLowerCase())
    .replace(/inner +: YES$/m, '$& (from outer)');
  const expected = summaryIn(updated);
  expect(expected, theirs.output).toContain('    with version: YES');
  expect(summaryIn(ours.stdout), ours.stderr).toEqual(expected);
});
