// Each run here would go on for ever, so a signal that is not obeyed shows as the test's time limit.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { snapshot } from '../pipeline/project.ts';
import { configureTree, edited, TREE } from '../stage/tree.ts';
import { cli, configureProject, exec, needs, scratch, tsconfigure, writeTree } from '../support/index.ts';

const SPIN = 'foreach i : range(30000000)\nforeach j : range(30000000)\nendforeach\nendforeach\n';
const PROJECT = {
  'meson_options.txt': "option('n', type: 'integer', value: 0)\n",
  'meson.build': "project('p')\nconfigure_file(output: 'n.h', configuration: {'N': get_option('n')})\n",
};

beforeEach((context) => needs(context, 'ninja', 'ps', 'cc'));

/** A program that does not obey, and leaves the number of its own child in `mark`. */
function stubborn() {
  const folder = scratch();
  const mark = join(folder, 'mark');
  writeTree(folder, {
    hang: `#!/bin/sh\ntrap '' INT TERM HUP\nsleep 600 &\necho $! >${mark}~\nmv ${mark}~ ${mark}\nwait\n`,
  });
  const isRunning = () =>
    /^\s*[^\sZ]/.test(exec(['ps', '-o', 'stat=', '-p', readFileSync(mark, 'utf8').trim()]).stdout);
  return { program: join(folder, 'hang'), mark, isRunning };
}

/** Signals the command alone, and not its group, once it has made the file `mark` or has printed "busy". */
async function interrupt(args, signal, mark = '') {
  const child = spawn(process.execPath, [cli, ...args], { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const ended = once(child, 'exit');
  while (!existsSync(mark) && !output.includes('busy') && child.exitCode === null) await sleep(5);
  child.kill(signal);
  const [status, cause] = await ended;
  return cause ?? status;
}

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s ends a busy loop, and undoes the run', async (signal) => {
  const { source, build } = configureProject(PROJECT);
  const before = snapshot(build);
  appendFileSync(join(source, 'meson.build'), `message('busy')\n${SPIN}`);
  expect(await interrupt(['regenerate', build, '-Dn=1'], signal)).toBe(signal);
  expect(snapshot(build)).toEqual(before);
});

test('so with fatal warnings, and in the search for other missing things', async () => {
  const { source, build } = configureProject(PROJECT);
  const before = snapshot(build);
  appendFileSync(join(source, 'meson.build'), `message('busy')\nerror('no')\n${SPIN}`);
  const args = ['meson', 'setup', '--fatal-meson-warnings', '-Dn=1', build, source];
  expect(await interrupt(args, 'SIGTERM')).toBe('SIGTERM');
  expect(snapshot(build)).toEqual(before);
});

test("a script's busy loop", async (context) => {
  needs(context, 'python3');
  const { source, build } = configureTree();
  const before = snapshot(build);
  const mark = join(scratch(), 'mark');
  const loop = `\nmkfifo ${mark}\nwhile :; do :; done\n`;
  writeTree(source, { configure: edited(TREE.configure, '\n', loop) });
  expect(await interrupt(['regenerate', build], 'SIGTERM', mark)).toBe('SIGTERM');
  expect(snapshot(build)).toEqual(before);
});

test("a config file's busy loop", async () => {
  const source = scratch({ ...PROJECT, 'c.js': "require('node:fs').writeSync(1, 'busy'); for (;;);" });
  const args = [`--source-path=${source}`, `--build-dir=${scratch()}`, `--config=${source}/c.js`];
  expect(await interrupt(args, 'SIGINT')).toBe('SIGINT');
});

test('a config file that waits for nothing is an error', () => {
  const source = scratch({ ...PROJECT, 'c.mjs': 'await new Promise(() => {});\nexport default {};' });
  const { status, stderr } = tsconfigure([`--build-dir=${scratch()}`, '--config=c.mjs'], { cwd: source });
  expect([status, stderr]).toEqual([1, expect.stringContaining('never settles')]);
});

test.each([
  ['run_command()', (program) => `run_command('${program}', check: true)`],
  [
    'a test program',
    (program) =>
      `add_languages('c')\nmeson.get_compiler('c').run('''#include <stdlib.h>\nint main(void) { return system("${program}"); }''')`,
  ],
])('%s is ended with all that it has started', async (_name, statement) => {
  const { program, mark, isRunning } = stubborn();
  const { source, build } = configureProject(PROJECT);
  const before = snapshot(build);
  appendFileSync(join(source, 'meson.build'), statement(program));
  expect(await interrupt(['regenerate', build, '-Dn=1'], 'SIGTERM', mark)).toBe('SIGTERM');
  expect(snapshot(build)).toEqual(before);
  await expect.poll(isRunning).toBe(false);
});

test.each([
  ['build', 'SIGTERM', 143, "custom_target(output: 'o', command: hang, build_by_default: true, console: true)"],
  ['build', 'SIGINT', 130, "custom_target(output: 'o', command: hang, build_by_default: true)"],
  ['test', 'SIGHUP', 129, "test('t', hang)"],
  ['test', 'SIGINT', 130, "test('t', hang, depends: custom_target(output: 'o', command: hang))"],
  ['install', 'SIGTERM', 'SIGTERM', 'meson.add_install_script(hang)'],
])('%s ends on %s with %s', async (command, signal, ending, statement) => {
  const { program, mark, isRunning } = stubborn();
  const { build } = configureProject({
    'meson.build': `project('p')\nhang = find_program('${program}')\n${statement}`,
  });
  expect(await interrupt([command, '-C', build], signal, mark)).toBe(ending);
  await expect.poll(isRunning).toBe(false);
});
