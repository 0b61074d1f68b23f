import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { configureProject, needs, repoRoot, tsconfigure } from '../support/index.ts';
import { check, errorsOf, pcFile, script, toggle } from './support.ts';

beforeEach((context) => needs(context, 'cc', 'pkg-config'));

const FORK = script({
  arms: `${toggle('lasers')}${toggle('mirrors', 'mirrors', ['enabled', 'disabled'])}`,
  defaults: 'mirrors=auto',
  body: 'if test "$lasers" != no; then QEMU_CFLAGS="$QEMU_CFLAGS -DWITH_LASERS"; fi',
  writes: ['CONFIG_LASERS=y', 'LASERS_LIBS=$l', 'QEMU_CFLAGS=$c'],
  meson: '-Dmirrors=$mirrors',
});

const documented = JSON.parse(/```json\n(.*?)```/s.exec(readFileSync(join(repoRoot, 'docs/forks.md'), 'utf8'))[1]);

test("a fork's variables, flags and compiler flags are named", async () => {
  const { warnings, options, session } = await check(FORK, { args: ['--enable-mirrors'] });
  expect(warnings.map((text) => /CONFIG_LASERS|LASERS_LIBS|--\w+-lasers|-DWITH_LASERS/.exec(text)?.[0])).toEqual([
    'CONFIG_LASERS',
    'LASERS_LIBS',
    '--enable-lasers',
    '--disable-lasers',
    '-DWITH_LASERS',
  ]);
  expect(FORK.split('\n')[session.warnings[0].place.line - 1]).toContain('CONFIG_LASERS');
  // A flag that only reaches Meson needs no declaration.
  expect(options.mirrors).toBe('enabled');
  await expect(check(FORK, { args: ['--enable-lasers'] })).rejects.toThrow('takes --enable-lasers, but');
});

test("the documented declaration covers them, with the script's default", async () => {
  const extra = documented.checks;
  const found = await check(FORK, { extra, files: pcFile('liblaser', '2.1', '-llaser') });
  expect(found.warnings).toEqual([]);
  expect(found.variables).toMatchObject({
    CONFIG_LASERS: 'y',
    LASERS_LIBS: '-llaser',
    QEMU_CFLAGS: '-D_GNU_SOURCE -DWITH_LASERS',
  });
  expect((await check(FORK, { extra })).variables.CONFIG_LASERS).toBeUndefined();
  expect(await errorsOf(check(FORK, { extra, args: ['--enable-lasers'] }))).toMatchObject([
    { requirement: { kind: 'pkg-config', name: 'liblaser' } },
  ]);
});

test('on a newer tree only the declared checks are made', async () => {
  const newer = FORK.replace('CONFIG_POSIX=y', 'CONFIG_DUP3=y').replace('QEMU_CFLAGS=$c', 'SRC_PATH=$s');
  const extra = [
    {
      name: 'beam',
      flag: 'beam',
      auto: false,
      types: ['struct tm.tm_year'],
      headers: ['time.h'],
      options: { beam: 'true' },
    },
    {
      name: 'lasers',
      when: 'beam',
      either: [{ functions: ['no_such_function'] }, { compiles: 'int x;', provides: ['LASERS_LIBS=-lx'] }],
      provides: ['CONFIG_LASERS'],
    },
    { name: 'tuning', applies: true, adds: { QEMU_CFLAGS: '-DX' } },
  ];
  const { variables, options, warnings, checks } = await check(newer, { extra, args: ['--enable-beam'] });
  expect([variables, options]).toEqual([{ CONFIG_LASERS: 'y', LASERS_LIBS: '-lx' }, { beam: 'true' }]);
  expect(warnings).toEqual([
    expect.stringContaining('CONFIG_DUP3'),
    expect.stringContaining('option libdir'),
    expect.stringContaining('option mirrors'),
    expect.stringContaining('tuning adds to QEMU_CFLAGS'),
  ]);
  expect(['--disable-beam', '--enable-lasers'].map((arg) => checks.claims(arg))).toEqual([true, false]);
});

test('a declared check replaces a built-in one of its name', async () => {
  const extra = [{ name: 'dup3', provides: ['CONFIG_DUP3=forced'] }];
  expect((await check(script({ writes: ['CONFIG_DUP3=y'] }), { extra })).variables.CONFIG_DUP3).toBe('forced');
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
  [[{ name: 'a' }, { name: 'a' }], 'declared twice'],
  [[{ name: 'a', when: 'moon:full' }], 'no known kind'],
  [[{ name: 'a', applies: 'os:linux' }], 'takes only script: and writes:'],
  [[{ name: 'a', provides: ['A={cflag}'] }], 'no field'],
])('a faulty declaration is refused: %j', async ([extra, message]) => {
  await expect(check(script(), { extra })).rejects.toThrow(message);
});

test('the command configures an older fork from its config file, names all that is missing, and explains', (context) => {
  needs(context, 'ninja', 'python3');
  const checks = [
    {
      name: 'lasers',
      flag: 'lasers',
      headers: ['stdio.h'],
      provides: ['CONFIG_LASERS', 'LASERS_LIBS='],
      adds: { QEMU_CFLAGS: '-DWITH_LASERS' },
    },
  ];
  const files = {
    configure: `${FORK}echo "SPHINX_BUILD=$s" >> $config_host_mak\n`,
    VERSION: '9.9.9\n',
    'default-configs/targets/toy-softmmu.mak': 'TARGET_ARCH=toy\n',
    'meson_options.txt': "option('mirrors', type: 'feature')\n",
    'meson.build': `project('toy', 'c')
host = import('keyval').load(meson.current_build_dir() / 'config-host.mak')
data = configuration_data()
data.set('CONFIG_LASERS', 'CONFIG_LASERS' in host)
data.set('CONFIG_MIRRORS', get_option('mirrors').enabled())
configure_file(output: 'config-host.h', configuration: data)
`,
    'tsconfigure.config.json': JSON.stringify({ checks }),
  };
  const { status, output, build } = configureProject(files, [
    '--disable-lasers',
    '--enable-mirrors',
    '--sphinx-build=/no/sphinx',
  ]);
  expect(status, output).toBe(0);
  expect(output).not.toContain('warning');
  expect(readFileSync(join(build, 'config-host.h'), 'utf8')).toMatch(
    /#undef CONFIG_LASERS[\s\S]*#define CONFIG_MIRRORS/,
  );
  expect(readFileSync(join(build, 'config-host.mak'), 'utf8')).toContain('SPHINX_BUILD=/no/sphinx');
  const lacking = [{ ...checks[0], packages: ['no-such-laser', 'no-such-lens'] }];
  const failed = configureProject(
    {
      ...files,
      'meson.build': `${files['meson.build']}dependency('no-such-mirror', method: 'pkg-config', required: get_option('mirrors'))\n`,
      'tsconfigure.config.json': JSON.stringify({ checks: lacking }),
    },
    ['--enable-lasers', '--enable-mirrors'],
  );
  expect(failed.status).toBe(1);
  for (const name of ['laser', 'lens', 'mirror']) expect(failed.stderr).toContain(`no-such-${name}`);
  expect(tsconfigure(['why', 'CONFIG_LASERS'], { cwd: build }).output).toContain('--disable-lasers');
});
