import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { exec, needs, scratch, tsconfigure } from '../support/index.ts';
import { configured, likeMeson, refused } from './oracle.ts';

beforeEach((context) => needs(context, 'cc', 'ninja', 'pkg-config', 'g-ir-scanner'));

const INCLUDE = '#include <glib-object.h>\n';

const LAYERS = {
  'meson.build': `project('p', 'c')
add_project_arguments('-DLOUD=1', '-D_FORTIFY_SOURCE=2', '-fno-common', language: 'c')
gnome = import('gnome')
gobject = dependency('gobject-2.0')
subdir('bell')
subdir('tower')`,
  'bell/meson.build': `bell = shared_library('bell', 'bell.c', dependencies: gobject)
bell_gir = gnome.generate_gir(bell, sources: ['bell.h', 'bell.c'], namespace: 'Bell', nsversion: '1',
  includes: 'GObject-2.0', header: 'bell.h', export_packages: 'bell', install: true, install_typelib: false)
bell_dep = declare_dependency(link_with: bell, include_directories: '.', sources: bell_gir, dependencies: gobject)`,
  'bell/bell.h': `${INCLUDE}#if LOUD\nint bell_ring(int times);\n#endif\n`,
  'bell/bell.c': '#include "bell.h"\nint bell_ring(int times) { return times; }\n',
  'tower/meson.build': `made = custom_target(output: 'height.h', command: ['echo', '#define TOWER_HEIGHT 30'], capture: true)
tower = shared_library('tower', 'tower.c', dependencies: bell_dep)
gnome.generate_gir(tower, sources: [files('tower.h'), made], namespace: 'Tower', nsversion: '2', symbol_prefix: 'tower',
  identifier_prefix: 'Tower', includes: bell_gir[0], dependencies: bell_dep, fatal_warnings: true, install: true,
  install_dir_gir: 'described')`,
  'tower/tower.h': `${INCLUDE}int tower_strike(void);\n`,
  'tower/tower.c': '#include "bell.h"\nint tower_strike(void) { return bell_ring(12); }\n',
};

test('descriptions of two libraries, one built on the other, equal those that Meson makes', (context) => {
  needs(context, 'meson');
  const { build, reference } = likeMeson(LAYERS, ['--prefix=/p', '--libdir=lib']);
  const [ours, theirs] = [build, reference].map((directory) => {
    const { status, output } = exec(['ninja', '-C', directory, 'tower/Tower-2.typelib']);
    expect(status, output).toBe(0);
    const read = (path) => readFileSync(join(directory, path), 'latin1');
    return {
      files: ['bell/Bell-1.gir', 'tower/Tower-2.gir', 'tower/Tower-2.typelib'].map(read),
      installed: Object.values(JSON.parse(read('meson-info/intro-installed.json'))).sort(),
    };
  });
  expect(ours).toEqual(theirs);
  expect(ours.files[0]).toContain('c:identifier="bell_ring"');
  expect(ours.files[1]).toMatch(/<include name="Bell".*name="HEIGHT" value="30"/s);
  expect(ours.installed).toEqual([
    '/p/described/Tower-2.gir',
    '/p/lib/girepository-1.0/Tower-2.typelib',
    '/p/share/gir-1.0/Bell-1.gir',
  ]);
  expect(tsconfigure(['meson', 'devenv', '-C', build, 'printenv', 'GI_TYPELIB_PATH']).stdout).toContain(
    `${build}/tower:${build}/bell`,
  );
});

test("a machine file's scanner gets the build's compiler and the call's variables, and only flags that it knows", () => {
  const tools = scratch({
    scanner: `#!/bin/sh
[ "$1" = --help ] && exec echo --doc-format
echo "$CC|$MOOD|$*" >said; touch App-1.gir\n`,
  });
  const native = join(scratch({ native: `[binaries]\ng-ir-scanner = '${tools}/scanner'\n` }), 'native');
  const { build } = configured(
    {
      'meson.build': `project('p', 'c')
app = executable('app', 'main.c', dependencies: dependency('gobject-2.0'))
import('gnome').generate_gir(app, namespace: 'App', nsversion: '1', doc_format: 'plain', env: {'MOOD': 'a b'})`,
      'main.c': 'int main(void) { return 0; }\n',
    },
    [`--native-file=${native}`],
    { env: { CC: 'gcc -DMARK' } },
  );
  expect(exec(['ninja', '-C', build, 'App-1.gir']).status).toBe(0);
  const said = readFileSync(join(build, 'said'), 'utf8');
  expect(said).toMatch(/^gcc -DMARK\|a b\|.* --program \S*app .*-lgobject-2.0 .*--doc-format plain\n$/);
  expect(said).not.toMatch(/--extra-library|--sources-top-dirs/);
});

test.for([
  ['gnome.generate_gir(app, lib, kwargs: names)', 'an executable must be the only target'],
  [
    "gnome.generate_gir(lib, includes: gnome.generate_gir(app, namespace: 'A', nsversion: '1'), kwargs: names)",
    '"A-1.typelib" is neither',
  ],
  ['gnome.generate_gir(lib, install_dir_gir: true, kwargs: names)', 'install_dir_gir cannot be true'],
  ["gnome.generate_gir(lib, namespace: '../N', nsversion: '1')", 'cannot hold a slash'],
  ["gnome.mkenums('e', sources: 'main.c')", "does not have mkenums() of Meson's module gnome"],
])('%s is refused at its line', ([call, message]) => {
  const output = refused(
    `gnome = import('gnome')
app = executable('app', 'main.c')
lib = library('lib', 'main.c')
names = {'namespace': 'N', 'nsversion': '1'}
${call}`,
    { 'main.c': '' },
  );
  expect(output).toContain('meson.build:7');
  expect(output).toContain(message);
});
