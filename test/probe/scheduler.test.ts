import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { scratch } from '../support/index.ts';
import { answering, compilerOf, probing } from './support.ts';

/** A compiler that does `trouble` when it compiles while a marker file exists. */
function troubled(trouble) {
  const root = scratch();
  const script = `#!/bin/sh\ncase "$*" in "-c "* | *" -c "*) [ -e ${root}/on ] && { ${trouble}; };; esac\n`;
  writeFileSync(`${root}/cc`, `${script}exec ${findOnPath('gcc', process.env)} "$@"\n`, { mode: 0o755 });
  writeFileSync(`${root}/on`, '');
  return { command: [`${root}/cc`], marker: `${root}/on` };
}

const TYPE = [{ kind: 'type', type: 'int' }];

test('a probe that hangs is ended and named', async () => {
  const { command, marker } = troubled('exec sleep 100');
  const cache = scratch();
  await answering([], { command, cache });
  const env = { TSCONFIGURE_PROBE_TIMEOUT: '0.3' };
  await expect(answering(TYPE, { command, cache, env })).rejects.toThrow(/type int gave no answer in 0.3 s/);
  rmSync(marker);
});

test.for([
  ['kill -KILL $$', /ended by SIGKILL/],
  ['echo "gcc: fatal error: Killed signal terminated program cc1" >&2; exit 1', /cut short/],
  ['echo "error: No space left on device" >&2; exit 1', /cut short/],
])('a compiler that does `%s` is an error, and no cached "no"', async ([trouble, message]) => {
  const { command, marker } = troubled(trouble);
  const cache = scratch();
  await expect(answering(TYPE, { command, cache })).rejects.toThrow(message);
  rmSync(marker);
  expect((await answering(TYPE, { command, cache })).value[0].ok).toBe(true);
});

test.for([
  ['kill -SEGV $$', 139],
  ['echo "OSError: No space left on device" >&2; exit 1', 1],
])('a helper that does `%s` has failed, for this run only', async ([script, status]) => {
  const cache = scratch();
  const ask = () => probing((probes) => probes.runHelper({ command: ['sh', '-c', script], inputs: {} }), { cache });
  expect((await ask()).value.status).toBe(status);
  expect((await ask()).processes).toHaveLength(1);
});

test('no more processes run at once than --jobs allows', async () => {
  const log = `${scratch()}/log`;
  const helper = (index) => ({ command: ['sh', '-c', `echo + >>${log}; sleep 0.05; echo - >>${log} #${index}`] });
  await probing((probes) => Promise.all([1, 2, 3, 4, 5].map((index) => probes.runHelper(helper(index)))), { jobs: 2 });
  let running = 0;
  const counts = [...readFileSync(log, 'utf8').replaceAll('\n', '')].map((sign) => (running += sign === '+' ? 1 : -1));
  expect(Math.max(...counts)).toBeLessThanOrEqual(2);
});

test('what a real caller waits for goes before guesses, which are dropped at the end', async () => {
  const { processes, log } = await probing(
    async (probes) => {
      const compiler = await compilerOf(probes);
      for (let n = 0; n < 20; n++) probes.background().check({ kind: 'compiles', source: `int a${n};`, compiler });
      await probes.check({ kind: 'sizeof', type: 'int', compiler });
    },
    { jobs: 1 },
  );
  expect(processes.filter((title) => title.startsWith('a program')).length).toBeLessThan(3);
  expect(log).not.toContain('int a0');
});

test('the look-ahead never runs a test program', async () => {
  const marker = `${scratch()}/ran`;
  const source = `#include <stdio.h>\nint main(void) { return !fopen("${marker}", "w"); }`;
  await probing(async (probes) => {
    const compiler = await compilerOf(probes);
    expect(await probes.guessing().check({ kind: 'runs', source, compiler })).toMatchObject({ guessed: true });
    await probes.check({ kind: 'sanity', run: true, compiler });
  });
  expect(existsSync(marker)).toBe(false);
});
