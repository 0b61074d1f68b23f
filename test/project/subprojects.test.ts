import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needs, tsconfigure } from '../support/index.ts';
import { accepted, acceptedByMeson, project, refused } from './support.ts';

const sub = (name, body = '', version = '1.2') => ({
  [`subprojects/${name}/meson.build`]: `project('${name}', version: '${version}')\n${body}\n`,
});

test('subprojects load once, keep their variables, and provide what their wraps say, as in Meson', (context) => {
  needs(context, 'meson');
  const result = accepted(
    project(
      `a = subproject('a', version: '>=1')
      assert(a.get_variable('root').endswith('/subprojects/a') and a.get_variable('none', [1]) == [1])
      assert(subproject('nested').found() and not subproject('absent', required: false).found())
      assert(dependency('Provided-Lib').version() == '3' and find_program('provided-tool').found())`,
      {
        ...sub('a', `assert(meson.is_subproject())\nroot = meson.project_source_root()`),
        'subprojects/a/subprojects/nested/meson.build': `project('nested')`,
        'subprojects/b.wrap':
          '[wrap-file]\ndirectory = b-3\n[provide]\nprovided-lib = b_dep\nprogram_names = provided-tool',
        ...sub(
          'b-3',
          `b_dep = declare_dependency()\nmeson.override_find_program('provided-tool', find_program('sh'))`,
          '3',
        ),
      },
    ),
  );
  acceptedByMeson(result);
});

test('an optional subproject that fails leaves nothing in the build', () => {
  const { build, output } = accepted(
    project(
      `assert(not subproject('bad', required: false).found())
      assert(not find_program('bad-tool', required: false).found() and not dependency('bad-lib', required: false).found())`,
      sub(
        'bad',
        `custom_target(output: 'doomed', command: ['true'])
        test('doomed', find_program('true'))
        install_data('meson.build', install_dir: 'doomed')
        summary('doomed', true)
        meson.override_find_program('bad-tool', find_program('true'))
        meson.override_dependency('bad-lib', declare_dependency())
        error('cannot go on')`,
      ),
    ),
  );
  expect(output).toMatch(/bad *: NO cannot go on/);
  expect(output).not.toContain('doomed');
  for (const name of ['build.ninja', 'meson-info/intro-tests.json', 'meson-info/intro-installed.json']) {
    expect(readFileSync(join(build, name), 'utf8'), name).not.toContain('doomed');
  }
});

test.for([
  [`subproject('a', version: '>=2')`, '', /has version 1.2, but >=2 is needed/],
  [`subproject('a')`, `subproject('a')`, /circle: a -> a/],
  [`subproject('a')`, `add_global_arguments('-g', language: 'c')`, /cannot be added in a subproject/],
  [`subproject('a')`, `files('../../meson.build')`, /lies outside this project/],
  [`files('subprojects/a/meson.build')`, '', /lies in a subproject/],
  [`subproject('../a')`, '', /cannot name a subproject/],
  [`subproject('aa')`, '', /no subproject aa.*Did you mean a/s],
  [`subproject('b', required: false).get_variable('x')`, '', /is disabled/],
])('%s with "%s" is refused', ([text, inner, message]) => {
  refused(project(text, sub('a', inner)), message);
});

test('a project may use a file of another if that one installs it', () => {
  const inner = `install_data('data')\npath = meson.current_source_dir() / 'data'`;
  accepted(project(`files(subproject('a').get_variable('path'))`, { ...sub('a', inner), 'subprojects/a/data': '' }));
});

test('arguments reach the targets of their project, and close with the first target', (context) => {
  needs(context, 'cc');
  const start = `project('p', 'c')
    add_global_arguments('-DGLOBAL', language: 'c')
    add_project_arguments('-DOWN', language: ['c', 'rust'])
    add_project_arguments('-DNATIVE', language: 'c', native: true)
    add_project_dependencies(declare_dependency(compile_args: '-DDEP'), language: 'c')
    executable('main', 'main.c')`;
  const sources = { 'main.c': '', 'subprojects/a/sub.c': '', 'native.c': '' };
  const { build } = accepted({
    ...sources,
    'meson.build': `${start}\nexecutable('native', 'native.c', native: true)\nsubproject('a')`,
    'subprojects/a/meson.build': `project('a', 'c')\nexecutable('sub', 'sub.c')`,
  });
  const commands = JSON.parse(readFileSync(join(build, 'compile_commands.json'), 'utf8'));
  const defines = (name) => commands.find(({ file }) => file.endsWith(name)).command.match(/(?<=-D)[A-Z]+/g);
  expect(['main.c', 'sub.c', 'native.c'].map(defines)).toEqual([['OWN', 'DEP', 'GLOBAL'], ['GLOBAL'], ['NATIVE']]);
  refused(
    { ...sources, 'meson.build': `${start}\nadd_project_link_arguments('-s', language: 'c')` },
    /after a build target/,
  );
});

test('the dependency manifest is installed with the licence files', () => {
  const { build } = accepted(
    {
      'meson.build': `project('p', version: files('VERSION'), license: 'MIT', license_files: 'COPYING')\nsubproject('a')`,
      VERSION: '4.5\n',
      COPYING: '',
      ...sub('a'),
    },
    ['-Dlicensedir=legal', '-Dprefix=/p'],
  );
  const installed = tsconfigure(['meson', 'install', '-C', build, '--no-rebuild'], {
    env: { DESTDIR: join(build, 'root') },
  });
  expect(installed.status, installed.output).toBe(0);
  expect(existsSync(join(build, 'root/p/legal/COPYING'))).toBe(true);
  expect(JSON.parse(readFileSync(join(build, 'root/p/legal/depmf.json'), 'utf8')).projects).toEqual({
    p: { version: '4.5', license: ['MIT'], license_files: ['COPYING'] },
    a: { version: '1.2', license: ['unknown'], license_files: [] },
  });
});
