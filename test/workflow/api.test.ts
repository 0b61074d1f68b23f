import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ConfigureError, configure, readBuild } from '../../src/api/index.ts';
import { scratch } from '../support/index.ts';

const FILES = {
  'meson.options': "option('names', type: 'array')\noption('mode', type: 'combo', choices: ['plain', 'fail', 'hang'])",
  'meson.build': `project('demo', version: '3')
message('names: ' + '|'.join(get_option('names')))
if get_option('mode') == 'fail'
  error('as asked')
elif get_option('mode') == 'hang'
  message('waiting')
  run_command('sleep', '300', check: true)
endif`,
  'tsconfigure.config.json': '{ "presets": { "opt": { "prefix": "/opt", "options": { "mode": "fail" } } } }',
};

test('configure() returns what readBuild() reads, and its options win over the config file', async () => {
  const cwd = scratch(FILES);
  const lines = [];
  const options = { names: ['a,b', "c'd"], mode: 'plain' };
  const { timings, ...build } = await configure({
    cwd,
    buildDir: 'out',
    presets: ['opt'],
    options,
    onLine: (line) => lines.push(line),
  });
  expect(lines.join('\n')).toContain("names: a,b|c'd");
  expect(timings.total).toBeGreaterThan(0);
  expect(build.options).toContainEqual(expect.objectContaining({ name: 'prefix', value: '/opt' }));
  expect(readBuild(join(cwd, 'out'))).toEqual(build);
});

test('a fault is a ConfigureError with its diagnostics', async () => {
  const error = await configure({ cwd: scratch(FILES), presets: ['opt'] }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigureError);
  expect(error.diagnostics).toMatchObject([{ message: expect.stringContaining('as asked'), place: { line: 4 } }]);
  expect(() => readBuild(scratch())).toThrow(ConfigureError);
  await expect(configure({ cwd: join(scratch(), 'absent') })).rejects.toThrow(ConfigureError);
});

test('a signal ends the run', async () => {
  const cwd = scratch(FILES);
  const stop = new AbortController();
  const onLine = (line) => line.includes('waiting') && stop.abort();
  await expect(configure({ cwd, options: { mode: 'hang' }, onLine, signal: stop.signal })).rejects.toThrow(/abort/);
  expect(existsSync(join(cwd, 'build/build.ninja'))).toBe(false);
});
