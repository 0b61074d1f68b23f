import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Build } from '../../src/explain/build.ts';
import { listFeatures } from '../../src/explain/features.ts';
import { configureProject } from '../support/index.ts';
import { answer as whole } from './asking.ts';
import { NO_PACKAGES } from './project.ts';
import { SCRIPT, SCRIPTED_TREE } from './scripted-tree.ts';

const configure = (args: string[], env = {}) =>
  configureProject(SCRIPTED_TREE, args, { env: { ...NO_PACKAGES.env, ...env } });
let plain: string;
let flagged: string;

beforeAll(() => {
  const flags = ['--sealed', '--disable-sums', '--enable-tracing', '-Dsysconfdir=/s', '--prefix=/p'];
  const runs = [configure([]), configure(flags, { LIB_FUZZING_ENGINE: 'e' })];
  for (const { status, output } of runs) expect(status, output).toBe(0);
  [plain = '', flagged = ''] = runs.map(({ build }) => build);
});

const lineOf = (code: string): number => SCRIPT.split('\n').findIndex((line) => line.includes(code)) + 1;
const at = (code: string): string => `configure:${lineOf(code)}`;

/** The chain and the advice. */
const answer = async (directory, word, settings = {}) => (await whole(directory, word, settings)).slice(1);

test('a written line leads to the check, at the line that asks for it', async () => {
  expect(await answer(plain, 'CONFIG_SUMS')).toEqual([
    `${at('CONFIG_SUMS')} echo CONFIG_SUMS=y >> $mak`,
    `${at('sums=$works')} sums is yes:`,
    `${at('if builds math.h')} works is yes:`,
    `${at('if builds math.h')} Test program links: yes, for`,
  ]);
  expect((await answer(plain, 'CONFIG_SUMS', { all: true })).length).toBeGreaterThan(3);
});

test('a line that is not written leads to the package, past a first value and a copy', async () => {
  expect(await answer(plain, 'CONFIG_DISKS')).toEqual([
    `${at('CONFIG_DISKS')} this does not run:`,
    `${at('disks=$usable')} disks is no:`,
    `${at('usable=no')} usable is no:`,
    `${at('usable=yes')} this does not run:`,
    `${at('--exists libiscsi')} Dependency "libiscsi": no, for`,
    '-> sudo apt-get install libiscsi-dev, then configure again',
  ]);
});

test('a flag, a default and the host each have their advice', async () => {
  expect((await answer(flagged, 'CONFIG_SUMS')).slice(1)).toEqual([
    `${at('--disable-sums')} sums is no, set by --disable-sums`,
    'x sums is no, set by --disable-sums',
    'x with --enable-sums, configure stops: sums cannot be sealed',
  ]);
  expect((await answer(plain, 'CONFIG_TRACING')).slice(1)).toEqual([
    `${at('tracing=no')} tracing is no, the script's default`,
    '-> configure with --enable-tracing',
  ]);
  expect((await answer(plain, 'CONFIG_RIO')).at(-1)).toBe('x it is only for Plan9 or Inferno');
});

test('no trial lets a run reach the network', async () => {
  expect((await answer(plain, 'download')).at(-1)).toBe("x download is no, the script's default");
});

test('of two comparisons in one test, only the one that failed counts', async () => {
  expect((await answer(plain, 'CONFIG_TRACED_SUMS')).join('\n')).not.toContain('sums is');
});

test('a macro leads through an option that the script has left out', async () => {
  expect((await answer(flagged, 'CONFIG_ADDONS')).slice(2)).toEqual([
    `${at('-Daddons=true')} this does not run:`,
    `${at('then addons=no')} addons is no:`,
    `${at('--sealed')} sealed is yes, set by --sealed`,
    '-> configure without --sealed',
  ]);
});

test("the script's flags are features", () => {
  const features = listFeatures(plain).map(({ name, enabled, requirements }) => [name, enabled, requirements.length]);
  expect(features).toEqual([
    ['disks', false, 1],
    ['download', false, 0],
    ['lost', false, 1],
    ['sums', true, 0],
    ['tracing', false, 0],
    ['user', false, 0],
  ]);
});

test('an option is set by its own flag or variable, or else by a line of the script', () => {
  const setter = (directory, option) => new Build(directory).result.options.find(({ name }) => name === option)?.setBy;
  expect(setter(flagged, 'prefix')).toEqual({ kind: 'command line', text: '--prefix=/p' });
  expect(setter(flagged, 'optimization')).toEqual({ kind: 'command line', text: '--enable-tracing' });
  expect(setter(flagged, 'engine')).toEqual({ kind: 'environment', text: 'LIB_FUZZING_ENGINE' });
  // The script derives it from the later --prefix, which is no flag for it.
  expect(setter(flagged, 'sysconfdir')).toEqual({ kind: 'command line', text: '-Dsysconfdir=/s' });
  const file = join(new Build(plain).result.sourceDir, 'configure');
  expect(setter(plain, 'addons')).toMatchObject({ kind: 'configure', file, line: lineOf('-Daddons=true') });
});

test('an error has the failed check, and all that is missing', () => {
  const { status, stderr } = configure(['--enable-disks', '--enable-lost']);
  expect(status).toBe(1);
  expect(stderr).toMatch(new RegExp(`${at('stop "no disks"')}:\\d+: error: no disks`));
  expect(stderr).toMatch(new RegExp(`${at('--exists libiscsi')}:\\d+: Dependency "libiscsi": no\\n.*libiscsi`));
  expect(stderr).toMatch(new RegExp(`${at('lost-config')}:\\d+: Program "lost-config": no`));
});

test('flags that clash are a usage error, though a check has confirmed one', () => {
  const { status, stderr } = configure(['--enable-sums', '--sealed']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('error: sums cannot be sealed')]);
  expect(stderr).not.toMatch(/libiscsi|install/);
});
