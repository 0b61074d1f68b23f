import { appendFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { listFeatures } from '../../src/explain/features.ts';
import { configureProject, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { answer } from './asking.ts';
import { NO_PACKAGES, PROJECT } from './project.ts';

let shop: ReturnType<typeof configureProject>;
let pocket: string;

beforeAll(() => {
  shop = configureProject(PROJECT, ['-Dmotto=a\x1b[2J"b'], NO_PACKAGES);
  expect(shop.status, shop.output).toBe(0);
  pocket = scratch();
  const run = tsconfigure(
    [`--source-path=${repoRoot}examples/pocket`, '--target-list=riscv32-softmmu', '--disable-docs'],
    { cwd: pocket },
  );
  expect(run.status, run.output).toBe(0);
});

test('a macro leads to the dependency() call and the package', async () => {
  expect(await answer(shop.build, 'CONFIG_ISCSI')).toEqual([
    'CONFIG_ISCSI is not defined in config.h',
    "meson.build:10 data.set('CONFIG_ISCSI', iscsi.found())",
    'meson.build:3 iscsi is not found:',
    'meson_options.txt:1 the option iscsi is auto, its default',
    'meson.build:3 Dependency "libiscsi": no',
    '-> sudo apt-get install libiscsi-dev, then configure again',
  ]);
});

test("only the condition that failed is shown, with the compiler's words", () => {
  const { stdout } = tsconfigure(['why', 'fast'], { cwd: shop.build });
  expect(stdout).toMatch(/^The feature fast is off\n.*"fast path" compiles: no\n +> .*lost_name/s);
  expect(stdout).not.toContain('Library "m"');
  expect(tsconfigure(['why', 'fast', '--all'], { cwd: shop.build }).stdout).toContain('Library "m": yes');
});

test.for([
  ['rbd', 'The feature rbd is off', '-> install the library no-rados', '-> install the library no-images'],
  ['--enable-maths', 'The feature maths is on', 'meson.build:4 Library "m": yes'],
  ['gui', 'The feature gui is off', '-> configure with --enable-gui'],
  ['themes', 'The feature themes is off', 'gui/meson.build:1 this does not run:', '-> configure with --enable-gui'],
  ['tracing', 'The option tracing is false', '-> configure with -Dtracing=true'],
  ['CONFIG_TRACE', 'CONFIG_TRACE is not defined', 'meson.build:19 this does not run:', 'meson.build:18 this is false:'],
  ['HAVE_STDIO_H', 'HAVE_STDIO_H is defined in config.h', 'meson.build:12 Header "stdio.h": yes'],
  ['DRIVER_DISK', 'DRIVER_DISK is not defined in config.h', 'meson.build:3 Dependency "libiscsi": no'],
  ['main.c', 'main.c is built into shop', "meson.build:17 sources = files('main.c')"],
  ['trace.c', 'trace.c is not built', '-> configure with -Dtracing=true'],
  ['iscsi.c', 'iscsi.c is not built', 'meson.build:3 Dependency "libiscsi": no'],
  ['no-disk.c', 'no-disk.c is built into shop', 'meson.build:27 a stand-in for when this fails:'],
  ['spare.c', 'spare.c is not built', 'no meson.build names it'],
  ['window.c', 'gui/window.c is not built', 'meson.build:22 this is false:', '-> configure with --enable-gui'],
  [
    'mirror',
    'The target mirror is not built',
    'tools/meson.build:1 this is true:',
    'meson.build:5 Library "no-rados": no',
  ],
  ['shop', 'The target shop is built'],
  ['libiscsi', 'libiscsi was not found', '-> sudo apt-get install libiscsi-dev, then configure again'],
  ['libm', 'm was found'],
])('why %s', async ([word, headline, ...lines]) => {
  const found = await answer(shop.build, word);
  expect(found[0]).toContain(headline);
  expect(found).toEqual(expect.arrayContaining(lines));
});

test('each feature has an outcome and a reason', () => {
  expect(
    Object.fromEntries(listFeatures(shop.build).map(({ name, enabled, reason }) => [name, [enabled, reason]])),
  ).toEqual({
    fast: [false, expect.stringContaining('"fast path" compiles: no')],
    gui: [false, 'the option gui is disabled, its default'],
    iscsi: [false, 'Dependency "libiscsi": no'],
    maths: [true, 'Library "m": yes'],
    rbd: [false, 'Library "no-rados": no'],
    themes: [false, 'the option gui is disabled, its default'],
  });
});

test('a device leads to its board, and a source file to its device', async () => {
  expect((await answer(pocket, 'hw/char/uart.c')).slice(2)).toEqual([
    'hw/riscv/Kconfig:4 POCKET_VIRT selects POCKET_UART',
    'default-configs/riscv32-softmmu.mak:2 the device file sets CONFIG_POCKET_VIRT=y',
  ]);
  expect((await answer(pocket, 'pocket-power')).at(-1)).toBe('hw/riscv/Kconfig:11 POCKET_TINY selects it too');
  expect((await answer(pocket, 'CONFIG_POCKET_RNG')).at(-1)).toBe('-> configure with --devices=default,POCKET_RNG');
  expect((await answer(pocket, 'HOST_CLOCK')).at(-1)).toMatch(/Function "timespec_get": yes$/);
  expect((await answer(pocket, 'pocket-riscv32')).at(-1)).toBe('-> add riscv32-linux-user to --target-list');
  expect((await answer(pocket, 'TARGET_DIRS'))[1]).toContain('set by --target-list=riscv32-softmmu');
});

test('the command: JSON, escapes, misspellings, and a file edited since', () => {
  const run = (...args) => tsconfigure(['why', '-C', shop.build, ...args]);
  expect(JSON.parse(run('--json', 'gui', 'main.c').stdout)).toMatchObject([
    { kind: 'feature', on: false },
    { kind: 'source', on: true },
  ]);
  expect(run('MOTTO').stdout).toContain('set by -Dmotto=a\\u001b[2J"b');
  expect(run('iscsi', '--kind=library').stdout).toMatch(/^libiscsi was not found/);
  expect(run('CONFIG_ISCS', 'gui')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('gui is off'),
    stderr: expect.stringContaining('Did you mean CONFIG_ISCSI?'),
  });
  expect([run().status, run('gui', '--kind=thing').status, run('gui', '--target=x').status]).toEqual([2, 2, 2]);
  expect(tsconfigure(['why', 'gui'], { cwd: scratch() }).stderr).toContain('is not a build directory');

  const file = join(shop.source, 'meson.build');
  appendFileSync(file, 'broken(');
  utimesSync(file, new Date(), new Date(Date.now() + 5000));
  expect(run('CONFIG_ISCSI')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('"libiscsi": no'),
    stderr: expect.stringContaining('has changed since'),
  });
});

test('of a library that only lends its objects, only those that are taken count as built', async () => {
  const { build } = configureProject({
    'meson.build': `project('pool', 'c')
pool = static_library('pool', 'used.c', 'idle.c', build_by_default: false)
foreach name : ['one']
  executable('app-' + name, objects: pool.extract_objects('used.c'))
endforeach`,
    'used.c': '',
    'idle.c': '',
  });
  expect((await answer(build, 'used.c'))[0]).toBe('used.c is built into app-one');
  expect((await answer(build, 'idle.c'))[0]).toBe('idle.c is not built');
  expect((await answer(build, 'app-one'))[1]).toMatch(/^meson.build:4 executable/);
});

test('a row of a table, a file of another architecture, and a host that cannot have it', async () => {
  const { build } = configureProject(
    {
      'meson.build': `project('rows', 'c')
absent = dependency('absent', required: false, method: 'pkg-config')
foreach row : [['sound', absent, files('sound.c')]]
endforeach
if host_machine.system() == 'haiku'
  executable('poem', 'poem.c')
endif
subdir('target/mips')
if 'mips-softmmu' in import('keyval').load(meson.current_build_dir() / 'config-host.mak')['TARGET_DIRS'].split()
  executable('mips', mips)
endif`,
      'target/mips/meson.build': "mips = files('cpu.c')",
      'configs/targets/mips-softmmu.mak': 'TARGET_ARCH=mips',
      'configs/targets/arm-softmmu.mak': 'TARGET_ARCH=arm',
      ...Object.fromEntries(['sound.c', 'poem.c', 'target/mips/cpu.c'].map((name) => [name, ''])),
    },
    ['--target-list=arm-softmmu'],
  );
  const advice = [];
  for (const file of ['sound.c', 'poem.c', 'target/mips/cpu.c']) advice.push((await answer(build, file)).at(-1));
  expect(advice).toEqual([
    '-> install the pkg-config module absent',
    "x the host machine's system is linux",
    '-> add mips-softmmu to --target-list',
  ]);
});
