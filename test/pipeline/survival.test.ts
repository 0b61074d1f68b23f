// Whatever happens to a configure run, the directory builds one whole configuration.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { CONSISTENCY_STAMP } from '../../src/host/journal.ts';
import { cli, exec, needs, tsconfigure } from '../support/index.ts';
import { builtNumber, numberedProject, snapshot } from './project.ts';

const KILLS = Number(process.env.KILLS ?? 12);

beforeEach((context) => needs(context, 'cc', 'ninja'));

function start(build, ...args) {
  const child = spawn(process.execPath, [cli, `--build-dir=${build}`, ...args], { stdio: 'ignore' });
  return { child, ended: once(child, 'exit') };
}

/** Waits until a run has begun to change the directory, or has ended. */
async function untilChanging(build, child) {
  while (existsSync(join(build, CONSISTENCY_STAMP)) && child.exitCode === null) await sleep(1);
}

test('a run that fails changes nothing', () => {
  const { build } = numberedProject();
  expect(builtNumber(build)).toBe(0);
  const before = snapshot(build);
  expect(tsconfigure([`--build-dir=${build}`, '-Dn=1', '-Dfail=true']).status).toBe(1);
  expect(snapshot(build)).toEqual(before);
  expect(exec(['ninja', '-C', build]).stdout).toContain('no work to do');
});

test('a run that cannot write changes nothing, and says why', (context) => {
  needs(context, 'prlimit');
  const { build } = numberedProject();
  const before = snapshot(build);
  const { status, stderr } = exec(['prlimit', '--fsize=1500', process.execPath, cli, `--build-dir=${build}`, '-Dn=1']);
  expect(stderr).toMatch(/error: cannot write \/.*: file too large/);
  expect(status).toBe(1);
  expect(snapshot(build)).toEqual(before);
  expect(builtNumber(build)).toBe(0);
});

test('Ctrl-C undoes the run at once', async () => {
  const { source, build } = numberedProject();
  const before = snapshot(build);
  appendFileSync(join(source, 'meson.build'), "run_command('sleep', '20', check: true)\n");
  const { child, ended } = start(build, '-Dn=1');
  await untilChanging(build, child);
  child.kill('SIGINT');
  expect(await ended).toEqual([null, 'SIGINT']);
  expect(snapshot(build)).toEqual(before);
});

test('after a kill at any moment, Ninja builds the old configuration or the new', {
  timeout: KILLS * 15_000,
}, async () => {
  const { build } = numberedProject();
  const trial = start(build, '-Dn=1');
  await untilChanging(build, trial.child);
  const began = performance.now();
  await trial.ended;
  const window = performance.now() - began;
  let last = 1;
  let killed = 0;
  for (const [round, permille] of fc.sample(fc.noBias(fc.nat(1000)), KILLS).entries()) {
    const { child, ended } = start(build, `-Dn=${round + 2}`);
    await untilChanging(build, child);
    await sleep((window * permille) / 1000);
    child.kill('SIGKILL');
    const [, signal] = await ended;
    if (signal) killed++;
    const built = builtNumber(build);
    expect(signal ? [last, round + 2] : [round + 2]).toContain(built);
    last = built;
  }
  expect(killed).toBeGreaterThan(0);
});

test('runs in one directory take turns', async () => {
  const { build } = numberedProject();
  const endings = await Promise.all([1, 2, 3].map((n) => start(build, `-Dn=${n}`).ended));
  expect(endings.map(([status]) => status)).toEqual([0, 0, 0]);
  expect([1, 2, 3]).toContain(builtNumber(build));
});
