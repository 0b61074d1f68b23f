import { existsSync, readFileSync, readlinkSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CONSISTENCY_STAMP } from '../../src/host/journal.ts';
import { Outputs } from '../../src/host/outputs.ts';
import { scratch } from '../support/index.ts';

const LONG_AGO = new Date('2001-01-01');

function configured() {
  const directory = scratch();
  const outputs = new Outputs(directory);
  outputs.write('build.ninja', 'old rules');
  outputs.write('config.h', 'old header');
  outputs.link('Makefile', 'old-target');
  outputs.commit();
  const path = (name) => join(directory, name);
  for (const name of ['build.ninja', 'config.h']) utimesSync(path(name), LONG_AGO, LONG_AGO);
  return {
    directory,
    path,
    outputs: new Outputs(directory),
    read: (name) => readFileSync(path(name), 'utf8'),
    untouched: (name) => statSync(path(name)).mtimeMs === LONG_AGO.getTime(),
  };
}

async function changeEverything(outputs) {
  outputs.write('config.h', 'new header');
  outputs.write('deep/new.h', 'new');
  await outputs.stream('build.ninja', (emit) => emit('new rules'));
  outputs.link('Makefile', 'new-target');
}

test('a streamed file gets exactly the new content, wherever that departs from the old', async () => {
  const { outputs, path, read } = configured();
  const piece = fc.tuple(fc.constantFrom('a', 'b', 'é€'), fc.constantFrom(0, 1, 40_000, 70_000));
  const pieces = fc.array(piece, { maxLength: 3 }).map((all) => all.map(([text, count]) => text.repeat(count)));
  const property = fc.asyncProperty(pieces, pieces, pieces, async (common, oldEnd, newEnd) => {
    const [before, after] = [oldEnd, newEnd].map((end) => [...common, ...end].join(''));
    writeFileSync(path('large'), before);
    expect(await outputs.stream('large', (emit) => [...common, ...newEnd].forEach(emit))).toBe(before !== after);
    expect(read('large') === after).toBe(true);
    expect(existsSync(path('large~'))).toBe(false);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

describe('an unchanged file keeps its modification time', () => {
  test('when written, streamed, or changed and changed back', async () => {
    const { outputs, untouched } = configured();
    expect(await outputs.stream('build.ninja', (emit) => ['old ', 'rules'].forEach(emit))).toBe(false);
    expect(outputs.write('config.h', 'old header')).toBe(false);
    outputs.write('config.h', 'draft');
    outputs.write('config.h', 'old header');
    outputs.commit();
    expect([untouched('build.ninja'), untouched('config.h')]).toEqual([true, true]);
  });

  test('when another program writes it again', async () => {
    const { outputs, path, untouched } = configured();
    await outputs.writtenBy(['config.h'], async () => writeFileSync(path('config.h'), 'old header'));
    expect(untouched('config.h')).toBe(true);
  });
});

test.each([
  ['the run that failed', ({ outputs }) => outputs],
  ['the run after a killed one', ({ directory }) => new Outputs(directory)],
])('%s puts the last configuration back', async (_name, restorer) => {
  const build = configured();
  await changeEverything(build.outputs);
  expect(existsSync(build.path(CONSISTENCY_STAMP))).toBe(false);
  restorer(build).rollBack();
  expect([build.read('config.h'), build.read('build.ninja')]).toEqual(['old header', 'old rules']);
  expect([build.untouched('config.h'), build.untouched('build.ninja')]).toEqual([true, true]);
  expect(readlinkSync(build.path('Makefile'))).toBe('old-target');
  expect(existsSync(build.path('deep/new.h'))).toBe(false);
  expect(existsSync(build.path(CONSISTENCY_STAMP))).toBe(true);
});

test('what another program overwrote in place is put back', async () => {
  const { outputs, path, read } = configured();
  await outputs.writtenBy(['config.h'], async () => writeFileSync(path('config.h'), 'scribble'));
  outputs.rollBack();
  expect(read('config.h')).toBe('old header');
});

test('a committed run is never undone', async () => {
  const { outputs, directory, read } = configured();
  await changeEverything(outputs);
  outputs.commit();
  new Outputs(directory).rollBack();
  expect([read('config.h'), read('build.ninja')]).toEqual(['new header', 'new rules']);
});
