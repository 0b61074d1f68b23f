import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { listFeatures } from '../../src/explain/features.ts';
import { configureProject, scratch, tsconfigure } from '../support/index.ts';
import { ask } from './asking.ts';
import { EMULATOR } from './emulator-tree.ts';
import { NO_PACKAGES } from './project.ts';

function configure(args) {
  const run = configureProject(EMULATOR, args, NO_PACKAGES);
  expect(run.status, run.output).toBe(0);
  return run;
}

const ANT = '--target-list=ant-softmmu';
let ant: ReturnType<typeof configure>;

beforeAll(() => {
  ant = configure([ANT]);
});

describe('a remedy does what it says', () => {
  test.for([
    ['the target that has the board', [ANT], 'COMB', 'add beeel-softmmu to --target-list'],
    ['and for what the board selects', [ANT], 'WAX', 'add beeel-softmmu to --target-list'],
    ['and for its file', [ANT], 'hw/comb.c', 'add beeel-softmmu to --target-list'],
    ['a device with what it depends on', [ANT], 'BELL', 'configure with --devices=default,BUS,WIRE,BELL'],
    ["a board of another target's device file", [ANT], 'SWARM', 'add bee-softmmu to --target-list'],
    ['a fact that differs by target', [ANT], 'BIG', 'add bee-softmmu to --target-list'],
    ['one of several targets', [], 'BUS', 'configure with --devices=default,ant:BUS'],
    ['a list that is there', [ANT, '--devices=HILL'], 'BUS', 'add BUS to --devices'],
    [
      'an excluded target',
      ['--target-list-exclude=beeel-softmmu'],
      'COMB',
      'take beeel-softmmu out of --target-list-exclude',
    ],
    [
      'a target whose defaults are off',
      [ANT, '--without-default-devices'],
      'COMB',
      'add beeel-softmmu to --target-list, and configure with --devices=default,beeel:COMB',
    ],
    ['a feature that only allows a device', [ANT], 'balloon', 'add beeel-softmmu to --target-list'],
    ['the library that takes its place', [ANT], 'weak', 'configure with --disable-strong'],
    ['two flags', [ANT, '--disable-weak'], 'weak', 'configure with --enable-weak --disable-strong'],
    ['a feature that an error asks for', [ANT], 'gloss', 'configure with --enable-paint --enable-gloss'],
    ['over a -D', [ANT, '-Dstrong=disabled'], 'strong', 'configure with -Dstrong=enabled'],
    ['the choice that is named', [ANT], 'CONFIG_TRACE_RING', 'configure with -Dtracer=ring'],
    ['a machine', [ANT], 'comb-2.1', 'add beeel-softmmu to --target-list'],
    ["a project's compiler flag", [ANT], '-fno-omit-frame-pointer', 'configure with -Dsanitize=true'],
    ['the flag of a built-in option', [ANT], '-O3', 'configure with -Doptimization=3'],
    ['a flag that nothing names', [ANT], '-fno-builtin', 'configure with --extra-cflags=-fno-builtin'],
  ])('%s', async ([, flags, word, remedy]) => {
    const { build } = flags.join() === ANT ? ant : configure(flags);
    const { on, remedies, obstacles, args } = await ask(build, word);
    expect({ on, remedies, obstacles }).toEqual({ on: false, remedies: [remedy], obstacles: [] });
    expect((await ask(configure(args).build, word)).on).toBe(true);
  });
});

test.for([
  ['fence', 'the option fence is disabled, its default', /^with --enable-fence, configure stops: .*fences need Haiku/],
  [
    'installer',
    "the host machine's system is linux",
    /^with --enable-installer, configure stops: installers need Haiku/,
  ],
  ['plugin', 'the option plugin is disabled, its default', /the subproject plugin has to be fetched first$/],
  ['NEST', 'NEST depends on ANT && BEE, which does not hold', /^BEE is the architecture of bee-softmmu/],
  ['-Wno-such-warning', /accepts -Wno-such-warning: no/],
])('%s gets obstacles, and no advice', async ([word, ...expected]) => {
  const { remedies, obstacles } = await ask(ant.build, word);
  expect(remedies).toEqual([]);
  expect(obstacles).toEqual(expected.map((each) => (each instanceof RegExp ? expect.stringMatching(each) : each)));
});

test('a flag that needs a package is given with it', async () => {
  expect((await ask(ant.build, 'iscsi')).remedies).toEqual([
    'sudo apt-get install libiscsi-dev, then configure with --enable-iscsi',
  ]);
});

test("a macro's chain has only its own entry of a dictionary", async () => {
  const { steps } = await ask(ant.build, 'CONFIG_PAINT');
  expect(JSON.stringify(steps[0].because)).toMatch(/^(?!.*iscsi).*the option paint is disabled/);
});

test('of several targets, the chain is that of the one nearest to having it', async () => {
  expect((await ask(configure([]).build, 'HONEY')).headline).toMatch(/this is the chain of beeel-softmmu$/);
});

test('a feature is on only if something is built from it', () => {
  const { build } = configure([ANT, '--enable-weak', '--enable-turbo', '--enable-balloon']);
  const on = (directory) => listFeatures(directory).flatMap(({ name, enabled }) => (enabled ? name : []));
  expect(on(build)).toEqual(['strong']);
  expect(on(configure(['--target-list=beeel-softmmu', '--disable-strong']).build)).toEqual([
    'balloon',
    'turbo',
    'weak',
  ]);
});

test('a trial leaves nothing behind, in the build directory or the tree', () => {
  const listing = () => [ant.build, ant.source].map((root) => readdirSync(root, { recursive: true }).sort());
  const before = listing();
  const summary = join(scratch(), 'summary');
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: summary };
  const { stdout, status } = tsconfigure(['why', '-C', ant.build, 'plugin', 'COMB', 'weak'], { env });
  expect([status, stdout]).toEqual([0, expect.stringContaining('To turn it on:\n  configure with --disable-strong')]);
  expect(listing()).toEqual(before);
  expect(readFileSync(join(ant.source, 'last-build'), 'utf8').trim()).toBe(ant.build);
  expect(existsSync(summary)).toBe(false);
});

test('--no-trial gives no flag, and neither does a tree that no longer configures', () => {
  const { build, source } = configure([ANT]);
  const ways = (...flags) =>
    tsconfigure(['why', '-C', build, 'sanitize', ...flags])
      .stdout.split('\n')
      .slice(2, -1);
  const own = ['In its way:', '  the option sanitize is false, its default'];
  expect(ways('--no-trial')).toEqual(own);
  appendFileSync(join(source, 'meson.build'), "error('half done')\n");
  expect(ways()).toEqual([...own, '  no flag could be tried, as configure now stops without one: half done']);
});

test.for([
  [['desk-lamp'], /^The device desk-lamp is built\n.*hw\/lamp.c:2 .*HILL implies LAMP/s],
  [['-device', 'desk-lamp,id=a'], /^The device desk-lamp is built/],
  [['-device', 'light'], /^The device light, another name for desk-lamp, is built/],
  [['door-bell'], /^The device door-bell is not built\n└ hw\/bell.c:2 /],
  [['hill'], /^HILL is on/],
  [['-machine', 'hill'], /^The machine hill is built/],
  [['-M', 'type=comb'], /^The machine comb is not built/],
  [['-Wundef'], /^-Wundef is used to compile hive-ant-softmmu\n├ meson.build:4 .*accepts -Wundef: yes/s],
  [['-O2'], /^-O2 is used to .*the option optimization is 2/s],
  [['--', '-Wl,--as-needed'], /^-Wl,--as-needed is used to link hive-ant-softmmu\n.*b_asneeded is true/],
  [['--enable-strong'], /^The feature strong is on/],
])('why %s', ([words, expected]) => {
  expect(tsconfigure(['why', '--no-trial', '-C', ant.build, ...words]).stdout).toMatch(expected);
});

test("a flag of the user's own is traced to the word that has it", async () => {
  const { build } = configure([ANT, '--extra-cflags=-fwrapv -DLEVEL=3']);
  expect((await ask(build, '-DLEVEL')).steps[0].text).toBe('the flag --extra-cflags=-fwrapv -DLEVEL=3 has it');
});
