import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure } from '../support/index.ts';
import { ask, configured, likeMeson, refused } from './oracle.ts';

const installedPaths = (build) =>
  Object.values(JSON.parse(readFileSync(`${build}/meson-info/intro-installed.json`, 'utf8'))).sort();

function ninja(build, ...targets) {
  const { status, output } = exec(['ninja', '-C', build, ...targets]);
  expect(status, output).toBe(0);
}

test('source sets select what Meson selects', (context) => {
  needs(context, 'meson');
  likeMeson({
    'meson.build': `project('p')
sets = import('sourceset')
yes = declare_dependency()
no = dependency('', required: false)
inner = sets.source_set()
inner.add('inner.c')
inner.add(when: 'B', if_true: 'b.c', if_false: 'not-b.c')
all = sets.source_set()
all.add('always.c', 'always.c')
all.add(when: ['A', yes], if_true: 'a.c', if_false: 'not-a.c')
all.add(when: no, if_true: 'never.c', if_false: 'stub.c')
all.add_all(when: 'A', if_true: inner)
data = configuration_data({'A': 1, 'B': false})
${ask([
  'all.apply(data).sources()',
  'all.apply(data).dependencies().length()',
  "all.apply({'B': 'y'}, strict: false).sources()",
  'all.all_sources()',
])}`,
  });
  const set = "s = import('sourceset').source_set()\ns.add(when: 'A', if_true: 'a.c')\n";
  expect(refused(`${set}s.apply({})`)).toContain('depends on "A"');
  expect(refused(`${set}s.all_sources()\ns.add('late.c')`)).toContain('already in use');
});

test('Python describes itself, builds an extension and installs a package as under Meson', (context) => {
  needs(context, 'cc', 'meson', 'ninja', 'python3', 'python3-config');
  const { build, reference } = likeMeson({
    'meson.build': `project('p', 'c')
py = import('python').find_installation('python3', modules: 'json')
py.extension_module('tiny', 'tiny.c', install: true, subdir: 'pack')
py.install_sources('lib/one.py', subdir: 'pack', preserve_path: true)
${ask([
  '[py.language_version(), py.full_path()]',
  "[py.get_install_dir(), py.get_install_dir(pure: false, subdir: 'x')]",
  "[py.has_path('purelib'), py.get_path('include'), py.get_path('none', 4)]",
  "[py.has_variable('none'), py.get_variable('EXT_SUFFIX'), py.get_variable('SIZEOF_INT')]",
  "[py.dependency().version(), py.dependency(method: 'system', embed: true).type_name()]",
  "import('python').find_installation('python3', modules: 'no_such_module', required: false).found()",
  "import('python').find_installation('no-such-python', required: false).found()",
])}`,
    'lib/one.py': 'ONE = 1\n',
    'tiny.c': `#include <Python.h>
static PyModuleDef tiny = { PyModuleDef_HEAD_INIT, "tiny", "made here" };
PyMODINIT_FUNC PyInit_tiny(void) { return PyModule_Create(&tiny); }
`,
  });
  expect(installedPaths(build)).toEqual(installedPaths(reference));
  ninja(build);
  expect(exec(['python3', '-c', 'import tiny; print(tiny.__doc__)'], { cwd: build }).output).toBe('made here\n');
  const destination = scratch();
  expect(tsconfigure(['install'], { cwd: build, env: { DESTDIR: destination } }).status).toBe(0);
  expect(readdirSync(destination, { recursive: true }).filter((path) => /one\..*pyc$/.test(path))).toHaveLength(1);
});

const catalog = (language, text) =>
  `msgid ""\nmsgstr "Language: ${language}\\nContent-Type: text/plain; charset=UTF-8\\n"\n\nmsgid "Hello"\nmsgstr "${text}"\n`;

test('catalogs are compiled, merged, extracted and updated', (context) => {
  needs(context, 'meson', 'ninja', 'msgfmt', 'xgettext', 'msgmerge');
  const { source, build, reference } = likeMeson({
    'meson.build': `project('p')
i18n = import('i18n')
subdir('po')
i18n.merge_file(input: 'app.desktop.in', output: 'app.desktop', type: 'desktop', po_dir: 'po', install: true, install_dir: 'share')
if meson.version().version_compare('>=1.8')
  i18n.xgettext('direct', 'main.c', args: '-k_')
endif
`,
    'main.c': 'const char *a = _("Hello"), *b = N_("Goodbye");\n',
    'app.desktop.in': '[Desktop Entry]\nName=Hello\n',
    'po/meson.build': "i18n.gettext('app', preset: 'glib')",
    'po/LINGUAS': '# languages\nde fi\n',
    'po/POTFILES': 'main.c\n',
    'po/de.po': catalog('de', 'Hallo'),
    'po/fi.po': catalog('fi', 'Hei'),
  });
  expect(installedPaths(build)).toEqual(installedPaths(reference));
  ninja(build, 'all', 'direct.pot');
  expect(existsSync(`${build}/po/fi/LC_MESSAGES/app.mo`)).toBe(true);
  expect(readFileSync(`${build}/app.desktop`, 'utf8')).toContain('Name[de]=Hallo');
  expect(readFileSync(`${build}/direct.pot`, 'utf8')).toContain('msgid "Hello"');
  ninja(build, 'app-update-po');
  expect(readFileSync(`${source}/po/de.po`, 'utf8')).toContain('msgid "Goodbye"');
});

test('itstool gets each catalog under the name of its language', (context) => {
  needs(context, 'ninja', 'msgfmt');
  const tools = scratch({ itstool: '#!/bin/sh\nbasename "$5" > "$4"\n' });
  const { build } = configured(
    {
      'meson.build': `project('p')
i18n = import('i18n')
made = i18n.gettext('app', languages: 'de')
i18n.itstool_join(input: 'in.xml', output: 'out.xml', mo_targets: made[0], build_by_default: true)`,
      'in.xml': '<a/>',
      'de.po': catalog('de', 'Hallo'),
    },
    [],
    { env: { PATH: `${tools}:${process.env.PATH}` } },
  );
  ninja(build);
  expect(readFileSync(`${build}/out.xml`, 'utf8')).toBe('de.mo\n');
});

test('a resource script is compiled into a Windows program, and follows its headers', (context) => {
  const prefix = 'x86_64-w64-mingw32-';
  needs(context, 'ninja', `${prefix}gcc`, `${prefix}windres`);
  const cross = scratch({
    cross: `[binaries]\nc = '${prefix}gcc'\nar = '${prefix}ar'\nwindres = '${prefix}windres'
[host_machine]\nsystem = 'windows'\ncpu_family = 'x86_64'\ncpu = 'x86_64'\nendian = 'little'\n`,
  });
  const { build } = configured(
    {
      'meson.build': `project('p', 'c')
executable('app', 'main.c', import('windows').compile_resources('res/app.rc', include_directories: include_directories('inc')))`,
      'main.c': 'int main(void) { return 0; }\n',
      'inc/text.h': '#define TEXT "a resource of ours"\n',
      'res/app.rc': '#include "text.h"\n1 RCDATA { TEXT }\n',
    },
    [`--cross-file=${cross}/cross`],
  );
  ninja(build);
  expect(readFileSync(`${build}/app.exe`, 'latin1')).toContain('a resource of ours');
  expect(exec(['ninja', '-C', build, '-t', 'deps', 'res_app.rc_app.o']).stdout).toContain('text.h');
});

test('a module that is absent can be imported, and is refused where it is used', (context) => {
  needs(context, 'cc');
  const output = refused("qt = import('qt6')\nqt.has_tools()");
  expect(output).toMatch(/meson.build:4.*does not have Meson's qt6 module/);
});
