import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Build } from '../../src/explain/build.ts';
import { listFeatures } from '../../src/explain/features.ts';
import type { Lookup } from '../../src/graph/lookups.ts';
import { configureProject, repoRoot, scratch, tsconfigure } from '../support/index.ts';
import { LOOKUPS_PROJECT } from './lookups-project.ts';

const MACROS = [...LOOKUPS_PROJECT['meson.build'].matchAll(/data\.set\('(\w+)'/g)].map(([, name]) => name);
let source: string;
let fresh: string;
let released: string;

function configure(): string {
  const build = scratch();
  const env = { PKG_CONFIG_LIBDIR: join(source, 'packages'), PKG_CONFIG_PATH: '' };
  const run = tsconfigure([`--source-path=${source}`, `--build-dir=${build}`], { env });
  expect(run.status, run.output).toBe(0);
  return build;
}

beforeAll(() => {
  source = scratch(LOOKUPS_PROJECT);
  fresh = configure();
  released = configure();
  // As version 0.1.0 wrote it, but for the placeholder.
  const sample = readFileSync(join(repoRoot, 'test/fixtures/record-format-1.json'), 'utf8');
  writeFileSync(join(released, 'meson-private/tsconfigure-record.json'), sample.replaceAll('@SOURCE@', source));
});

function why(directory: string, ...words: string[]): string {
  const run = tsconfigure(['why', ...words], { cwd: directory });
  expect(run.status, run.output).toBe(0);
  return run.stdout;
}

const lookupsOf = (directory: string): Lookup[] => new Build(directory).causes.flatMap(({ lookup }) => lookup ?? []);
const reasonOf = (feature: string): string | undefined =>
  listFeatures(fresh).find(({ name }) => name === feature)?.reason;

test('each lookup is stored with its kind, name, outcome and value', () => {
  expect(lookupsOf(fresh).map(({ kind, name, found, value }) => [kind, name, found, value])).toEqual(
    expect.arrayContaining([
      ['compiler', 'c', true, undefined],
      ['package', 'pair', true, '2.0'],
      ['package', 'lost-package', false, undefined],
      ['subproject', 'child', false, undefined],
      ['library', 'm', true, undefined],
      ['program', 'lost:tool', false, undefined],
      ['program', 'lost-python', false, undefined],
      ['command', expect.stringMatching(/refuse 'a: yes'$/), false, '2'],
      ['header', 'unusable.h', false, undefined],
      ['symbol', 'EOF', true, undefined],
      ['flag', '-Wall -Wextra', true, undefined],
      ['macro', 'CHOICE', true, 'a ? "b": no'],
      ['macro', 'EMPTY', true, ''],
      ['macro', 'ABSENT', false, undefined],
      ['number', 'Value of "-1"', true, '-1'],
      ['number', 'Size of "struct lost"', false, '-1'],
      ['build', 'answer: yes', false, undefined],
      ['run', 'three', false, '3'],
      ['run', '', false, undefined],
    ]),
  );
});

test.for([
  ['word', 'a macro that expands to "no" is not blamed', 'Header "lost.h": no'],
  ['absent', 'an undefined macro is blamed', 'Macro "ABSENT": undefined'],
  ['wide', 'a size that is as wanted is not blamed', 'Header "lost.h": no'],
  ['named', '": yes" in a name is no answer', '"answer: yes" compiles: no'],
  ['spare', '": no" in a name is no answer', 'not needed: "old: no threads" compiles: yes'],
  ['script', '": yes" in a command is no answer', "Command refuse 'a: yes': no (status 2): not today"],
  ['pair', 'of several finds, the one named for the feature is told', 'Dependency "pair": yes 2.0'],
])('%s: %s', ([feature, , reason]) => {
  expect(reasonOf(feature)).toBe(reason);
});

test("a nameless test program is told with the compiler's words", () => {
  expect(reasonOf('nameless')).toMatch(/^Test program for NAMELESS \(meson.build:\d+\) compiles: no: .*refused/);
});

test('a header that fails check_header() is an obstacle', () => {
  expect(why(fresh, 'USABLE')).toContain('In its way:\n  Header "unusable.h" is usable: no');
});

test('a program keeps its whole name', () => {
  expect(why(fresh, 'TOOL')).toContain('install the program lost:tool\n');
  const { build } = configureProject({ 'meson.build': "project('p')\nfind_program('lost tool', required: false)\n" });
  expect(why(build, 'lost tool')).toMatch(/^lost tool was not found\n.*install the program lost tool\n$/s);
});

test('a record of format 1 gives the same lookups as a fresh one', () => {
  expect(lookupsOf(released)).toEqual(lookupsOf(fresh));
});

test('a record of format 1 gives the same answers as a fresh one', () => {
  const words = [...MACROS, ...listFeatures(fresh).map(({ name }) => name), 'lost-package', 'lost:tool', 'libm'];
  // Compilers differ in their words, and a record keeps the titles that its release gave.
  const answers = (directory: string, ...flags: string[]): string =>
    why(directory, ...flags, ...words)
      .replace(/^[ │]*> .*\n/gm, '')
      .replace(/Test program for \w+ \(\S+\)/g, 'Test program')
      .replaceAll('The C compiler', 'The c compiler')
      .replaceAll('tool or other-tool', 'tool other-tool');
  expect(answers(released)).toBe(answers(fresh));
  expect(answers(released, '--all')).toBe(answers(fresh, '--all'));
  expect(why(released, 'NAMED')).toContain('> probe.c:1:2: error: #error refused');
});
