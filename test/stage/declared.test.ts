import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { declaredFlags } from '../../src/configure/declared/flags.ts';
import { configureProject, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';

beforeEach((context) => needs(context, 'cc', 'pkg-config', 'ninja'));

const SCRIPT = `#!/bin/sh
source_path=$(dirname "$0")
cc=cc
QEMU_CFLAGS="-DFIRST"
EXTRA_CFLAGS=""
lasers="" mirrors=auto prisms=no colour=red drivers="tin try-brass"
for opt do
  case "$opt" in
  --enable-lasers) lasers=yes ;;
  --disable-lasers) lasers=no ;;
  --enable-mirrors) mirrors=enabled ;;
  --disable-mirrors) mirrors=disabled ;;
  --enable-prisms) prisms=yes ;;
  --disable-prisms) prisms=no ;;
  --enable-optics) prisms=yes ;;
  *) echo "ERROR: unknown option $opt"; exit 1 ;;
  esac
done
if test "$lasers" != no; then
  if pkg-config --exists liblaser; then
    lasers=yes
    lasers_libs=$(pkg-config --libs liblaser)
    QEMU_CFLAGS="$QEMU_CFLAGS -DWITH_LASERS"
  else
    lasers=no
  fi
fi
if test -f /no/beamgen; then QEMU_CFLAGS="-DBEAM -D$colour $QEMU_CFLAGS"; fi
QEMU_CFLAGS="$QEMU_CFLAGS -DLAST"
glib_libs="-lglib -lbeam"
config_host_mak=config-host.mak
echo "TARGET_DIRS=toy-softmmu" > $config_host_mak
if true; then echo "CONFIG_DUP3=y" >> $config_host_mak; fi
if test "$lasers" = yes; then
  echo "CONFIG_LASERS=y" >> $config_host_mak
  echo "LASERS_LIBS=$lasers_libs" >> $config_host_mak
fi
if test "$prisms" = yes; then echo "CONFIG_GLASS=y" >> $config_host_mak; fi
echo "GLIB_LIBS=$glib_libs" >> $config_host_mak
echo "QEMU_CFLAGS=$QEMU_CFLAGS" >> $config_host_mak
echo "QEMU_CXXFLAGS=-DCXX $QEMU_CFLAGS" >> $config_host_mak
for target in toy-softmmu; do
  mkdir -p $target
  echo "TARGET_COLOUR=$colour" > $target/config-target.mak
done
quote() { for word do printf "'%s'," "$word"; done; }
cross=config-meson.cross
echo "[built-in options]" > $cross
echo "c_args = [$(quote -DOWN $EXTRA_CFLAGS)]" >> $cross
echo "[binaries]" >> $cross
echo "c = [$(quote $cc)]" >> $cross
meson setup --native-file $cross -Dmirrors=$mirrors -Dcolour=$colour "$PWD" "$source_path"
`;

const TREE = {
  configure: SCRIPT,
  VERSION: '9.9.9\n',
  'default-configs/targets/toy-softmmu.mak': 'TARGET_ARCH=toy\n',
  'meson_options.txt': "option('mirrors', type: 'feature')\noption('colour', type: 'string')\n",
  'toy.c': 'int main(void) { return 0; }\n',
  'meson.build': `project('toy', 'c')
host = import('keyval').load(meson.current_build_dir() / 'config-host.mak')
data = configuration_data()
data.set('CONFIG_LASERS', 'CONFIG_LASERS' in host)
configure_file(output: 'config-host.h', configuration: data)
message('colour', get_option('colour'), 'no mirrors', get_option('mirrors').disabled())
message('beamgen', find_program('beamgen', required: false).found())
dependency('no-such-mirror', method: 'pkg-config', required: get_option('mirrors'))
executable('toy', 'toy.c')
`,
};

/** `packages` are all that pkg-config has. */
function configure(checks: unknown[], args: string[] = [], packages: string[] = []) {
  const description = (name: string): string =>
    `Name: ${name}\nDescription: x\nVersion: 2.1\nLibs: -l${name.slice(3)}\n`;
  const folder = scratch(Object.fromEntries(packages.map((name) => [`${name}.pc`, description(name)])));
  const env = { PKG_CONFIG_LIBDIR: folder, PKG_CONFIG_PATH: '' };
  const run = configureProject({ ...TREE, 'tsconfigure.config.json': JSON.stringify({ checks }) }, args, { env });
  const read = (name: string): string => {
    expect(run.status, run.output).toBe(0);
    return readFileSync(join(run.build, name), 'utf8');
  };
  const variables = (): Record<string, string> =>
    Object.fromEntries(
      Array.from(read('config-host.mak').matchAll(/^(\w+)=(.*)$/gm), ([, name, value]) => [name, value]),
    );
  return { ...run, read, variables };
}

const page = readFileSync(join(repoRoot, 'docs/checks.md'), 'utf8');
const documented = JSON.parse(/```json\n(.*?)```/s.exec(page)?.[1] ?? '').checks.map((check) => ({
  ...check,
  when: true,
}));

test('a check that says what the script does doubles nothing', () => {
  const { read, output } = configure(documented, [], ['liblaser']);
  expect(output).not.toContain('warning');
  expect(read('config-host.mak')).toBe(`${configure([], [], ['liblaser']).read('config-host.mak')}LASERS_CFLAGS=\n`);
  expect(configure(documented).variables().CONFIG_LASERS).toBeUndefined();
});

test('a flag turns a check off, and why tells so', () => {
  const { variables, build } = configure(documented, ['--disable-lasers'], ['liblaser']);
  expect(variables()).not.toHaveProperty('CONFIG_LASERS');
  expect(tsconfigure(['why', 'CONFIG_LASERS'], { cwd: build }).output).toContain('--disable-lasers');
});

test('all that is missing is named together', () => {
  const checks = [{ name: 'beam', flag: 'beam', packages: ['no-such-beam', 'no-such-lens'] }];
  const { status, stderr } = configure(checks, ['--enable-beam', '--enable-mirrors']);
  expect(status).toBe(1);
  for (const name of ['beam', 'lens', 'mirror']) expect(stderr).toContain(`no-such-${name}`);
});

test.for([
  [[], undefined],
  [['--enable-prisms'], 'y'],
  [['--disable-prisms', '--enable-optics'], 'y'],
] as const)("the script's default and its other flags hold: %j", ([args, value]) => {
  const checks = [{ name: 'glass', flag: 'prisms', provides: ['CONFIG_GLASS', 'CONFIG_MORE'] }];
  const { CONFIG_GLASS, CONFIG_MORE } = configure(checks, [...args]).variables();
  expect([CONFIG_GLASS, CONFIG_MORE]).toEqual([value, value]);
});

test("only a check with a test overrules the script's test", () => {
  const check = { name: 'lasers', flag: 'lasers', provides: ['CONFIG_LASERS'] };
  expect(configure([check]).variables().CONFIG_LASERS).toBeUndefined();
  expect(configure([{ ...check, headers: ['stdio.h'] }]).variables().CONFIG_LASERS).toBe('y');
});

test('a flag that the script lacks steers tests and options, and -D wins', () => {
  const checks = [
    {
      name: 'beam',
      flag: 'beam',
      auto: false,
      headers: ['time.h'],
      types: ['struct tm.tm_year'],
      options: { colour: 'blue' },
    },
    {
      name: 'lens',
      when: 'beam',
      either: [{ functions: ['no_such_function'] }, { compiles: 'int x = LAST;', provides: ['LENS_LIBS=-lx'] }],
    },
  ];
  expect(configure(checks).output).toContain('colour red');
  const on = configure(checks, ['--enable-beam']);
  expect(on.variables().LENS_LIBS).toBe('-lx');
  expect(on.output).toContain('colour blue');
  expect(configure(checks, ['-Dcolour=green', '--enable-beam']).output).toContain('colour green');
  expect(declaredFlags(checks).map(({ flag }) => flag)).toEqual(['--enable-beam', '--disable-beam']);
});

test("a check with a feature's name decides its variables, and any other leaves them", () => {
  const forced = configure([{ name: 'dup3', provides: ['CONFIG_DUP3=forced'] }]);
  expect(forced.read('config-host.mak').match(/CONFIG_DUP3=.*/g)).toEqual(['CONFIG_DUP3=forced']);
  const off = [
    { name: 'dup3', when: false, provides: ['CONFIG_DUP3'], otherwise: { provides: ['CONFIG_OLD_DUP'] } },
    { name: 'glib', when: false, provides: ['GLIB_LIBS=-lx'] },
  ];
  const removed = configure(off).variables();
  expect(removed).toMatchObject({ CONFIG_OLD_DUP: 'y', GLIB_LIBS: '' });
  expect(removed).not.toHaveProperty('CONFIG_DUP3');
  const others = [
    { name: 'forcing', when: false, provides: ['CONFIG_DUP3'] },
    { name: 'beam', flag: 'beam', auto: false, provides: ['GLIB_LIBS={glib.libs} -lx'] },
  ];
  expect(configure(others).variables()).toMatchObject({ CONFIG_DUP3: 'y', GLIB_LIBS: '-lglib -lbeam' });
});

test("conditions and fields read the script's results", () => {
  const holding = ['glib', 'dup3', '!lasers', '!glass', 'writes:CONFIG_GLASS', '!writes:CONFIG_NONE', 'set:colour=red'];
  const checks = [
    {
      name: 'beam',
      applies: 'script:-f  /no/beamgen',
      needs: [...holding, 'target:*-softmmu', 'tree:toy.c'],
      required: true,
      provides: ['GLIB_LIBS={glib.libs} -lbeam -lmore', 'ALL={set:colour} {set:none|x} {tree:version}{lasers.libs}'],
    },
    { name: 'tin', listed: { setting: 'drivers', word: 'tin' }, provides: ['DRIVERS={list:drivers}'] },
    { name: 'brass', listed: { setting: 'drivers', word: 'brass' }, packages: ['no-such-brass'] },
  ];
  expect(configure(checks).variables()).toMatchObject({
    GLIB_LIBS: '-lglib -lbeam -lmore',
    ALL: 'red x 9.9.9',
    DRIVERS: 'tin',
  });
});

test('words are added once, and those of the script keep their places', () => {
  const checks = [
    { name: 'quiet', accepts: '-Wno-unused-function -Wnonsense', adds: { QEMU_CFLAGS: '{accepted} -DFIRST' } },
    { name: 'beam', addsAsScript: ['-DBEAM', '-DLAST', '-DNOWHERE'], adds: { QEMU_CFLAGS: '-include a.h' } },
    { name: 'lens', adds: { QEMU_CFLAGS: '-include a.h -include b.h', NO_FLAGS: '-DLOST' } },
  ];
  const { variables, output } = configure(checks);
  expect(variables().QEMU_CFLAGS).toBe('-DBEAM -Dred -DFIRST -DLAST -Wno-unused-function -include a.h -include b.h');
  expect(variables().QEMU_CXXFLAGS).toContain('-Wno-unused-function');
  expect(output.match(/warning: .*/g)).toEqual([expect.stringContaining('-DLOST to NO_FLAGS')]);
});

test("the script's variables reach its target files, its machine file and Meson", () => {
  const checks = [
    {
      name: 'beam',
      sets: { colour: 'blue' },
      adds: { EXTRA_CFLAGS: '-DBEAM' },
      machineFile: { 'binaries.beamgen': 'true', 'built-in options.c_args': "-DOWN -DQUOTED='x'" },
      files: { 'beam/version.h': '{tree:version}' },
    },
    { name: 'mirrors', flag: 'mirrors', headers: ['no-such-mirror.h'] },
  ];
  const { read, output } = configure(checks);
  expect(read('toy-softmmu/config-target.mak')).toBe('TARGET_COLOUR=blue\n');
  expect(read('beam/version.h')).toBe('9.9.9');
  expect(read('compile_commands.json').match(/-D(?:OWN|BEAM|QUOTED)/g)).toEqual(['-DOWN', '-DBEAM', '-DQUOTED']);
  expect(output).toContain('colour blue no mirrors true');
  expect(output).toContain('beamgen true');
  expect(output).not.toContain('warning');
});

test('the flag of a check that does not apply is refused', () => {
  const { stderr } = configure([{ name: 'beam', flag: 'beam', applies: 'writes:CONFIG_BEAM' }], ['--enable-beam']);
  expect(stderr).toContain('--enable-beam is the flag of a check that does not apply');
});

test.for([
  [
    [
      { name: 'a', when: 'b' },
      { name: 'b', cflags: '{a.cflags}' },
    ],
    'a -> b -> a',
  ],
  [[{ name: 'a', listed: { setting: 'x', word: 'y' }, cflags: '{list:x}' }], '{list:x}'],
  [[{ name: 'a', needs: '!nothing' }], 'no such check'],
  [[{ name: 'a', provides: ['A={nothing.libs}'] }], 'no such check'],
  [[{ name: 'a', provides: ['A={glib.version}'] }], 'no variable glib_version'],
  [[{ name: 'a' }, { name: 'a' }], 'declared twice'],
  [[{ name: 'a', when: 'moon:full' }], 'no known kind'],
  [[{ name: 'a', applies: 'os:linux' }], 'takes only script: and writes:'],
  [[{ name: 'a', provides: ['A={cflag}'] }], 'no field'],
] as const)('a faulty declaration is refused: %j', ([checks, message]) => {
  const { status, stderr } = configure([...checks]);
  expect(status).not.toBe(0);
  expect(stderr).toContain(message);
});
