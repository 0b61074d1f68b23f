import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { z } from 'zod';
import { resultJsonSchema } from '../../src/api/result-schema.ts';
import { configJsonSchema } from '../../src/config-file/schema.ts';
import { configureProject, repoRoot, scratch, tsconfigure } from '../support/index.ts';

const FILES = {
  'meson.options':
    "option('absent', type: 'feature')\noption('note', type: 'string')\noption('stop', type: 'boolean', value: false)",
  'meson.build': `project('demo', 'c', version: '2.0')
absent = dependency('absent', required: get_option('absent'))
summary('note', get_option('note'))
warning('100% odd')
if get_option('stop')
  error('first line\\n::notice::second line')
endif`,
};

function onGitHub(...args) {
  const file = join(scratch(), 'summary.md');
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_STEP_SUMMARY: file,
    GITHUB_WORKSPACE: process.env.TSCONFIGURE_TEST_ROOT,
  };
  return { ...configureProject(FILES, ['--json', ...args], { env }), summary: readFileSync(file, 'utf8') };
}

const fitsSchema = (json) => expect(z.fromJSONSchema(resultJsonSchema()).safeParse(json).error).toBeUndefined();

test('a success gives JSON under its schema, annotations for warnings, and a step summary', () => {
  const { status, stdout, stderr, summary } = onGitHub('-Dnote=<script>|*a*');
  expect(status).toBe(0);
  const result = JSON.parse(stdout);
  fitsSchema(result);
  expect(result).toMatchObject({
    schemaVersion: 1,
    ok: true,
    project: { name: 'demo', version: '2.0' },
    compilers: [{ language: 'c' }],
    features: [{ name: 'absent', enabled: false, reason: expect.stringContaining('absent') }],
  });
  expect(result.timings.phases.evaluate).toBeLessThanOrEqual(result.timings.total);
  expect(stderr).toMatch(/^::warning title=tsconfigure,file=\w+\/source\/meson.build,line=4,.*::100%25 odd$/m);
  expect(summary).toContain('### Configured demo 2.0');
  expect(summary).toContain('| note | &#60;script&#62;&#124;&#42;a&#42; |');
});

test('a failure gives its errors in all three', () => {
  const { status, stdout, stderr, summary } = onGitHub('-Dstop=true');
  expect(status).toBe(1);
  fitsSchema(JSON.parse(stdout));
  expect(JSON.parse(stdout)).toMatchObject({ ok: false, errors: [{ place: { line: 6 } }] });
  expect(stderr).toMatch(/^::error .*line=6,.*::.*first line%0A::notice::second line$/m);
  expect(summary).toContain('The configuration failed');
});

test('a wrong command line gives JSON too', () => {
  const { status, stdout } = configureProject(FILES, ['--json', '--enable-absnet']);
  expect(status).toBe(2);
  expect(JSON.parse(stdout).errors[0].remedy).toContain('--enable-absent');
});

test('NO_COLOR wins, and nothing is annotated elsewhere', () => {
  const output = (env) => configureProject(FILES, [], { env }).output;
  expect(output({ FORCE_COLOR: '1', NO_COLOR: undefined })).toContain('\x1b[');
  const plain = output({ FORCE_COLOR: '1', NO_COLOR: '1' });
  expect(plain).not.toContain('\x1b');
  expect(plain).not.toContain('::warning');
});

test("the config file's JSON Schema takes what the loader takes", () => {
  const schema = z.fromJSONSchema(configJsonSchema());
  expect(schema.safeParse({ presets: { a: { extends: 'b', options: { c: [] } } } }).success).toBe(true);
  expect(schema.safeParse({ presets: { a: { statik: true } } }).success).toBe(false);
});

test('the documented jobs are YAML, and their commands run on the example', () => {
  const page = readFileSync(join(repoRoot, 'docs/ci.md'), 'utf8');
  const [github, gitlab] = [...page.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => parseYaml(text));
  const lines = new Set([...github.jobs.static.steps.map(({ run }) => run), ...gitlab['qemu-aarch64'].script]);
  const commands = [...lines].filter((line) => line?.startsWith('npx tsconfigure'));
  expect(commands).toHaveLength(4);
  const cwd = scratch({ 'tsconfigure.config.json': JSON.stringify({ sourcePath: `${repoRoot}/examples/pocket` }) });
  for (const line of commands) {
    const words = line.replace('qemu-', 'pocket-').replace('aarch64', 'riscv32').split(' ').slice(2);
    const { status, output } = tsconfigure(words, { cwd });
    expect(status, output).toBe(0);
  }
  expect(readFileSync(join(cwd, 'unit.xml'), 'utf8')).toContain('<testcase');
});
