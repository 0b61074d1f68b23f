import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isWithin, relativePath } from '../../src/graph/files.ts';
import { join } from '../../src/host/paths.ts';

const pathOf = (...steps) => fc.array(fc.constantFrom(...steps), { maxLength: 4 }).map((all) => all.join('/'));
const SETTINGS = { seed: 7, numRuns: 3000 };

test("join agrees with Node's", () => {
  const parts = fc.array(pathOf('', '.', '..', 'a', '.b', 'c..', '...'), { maxLength: 3 });
  fc.assert(
    fc.property(parts, (all) => join(...all) === posix.join(...all)),
    SETTINGS,
  );
});

test("relativePath and isWithin agree with Node's way between two paths", () => {
  const absolute = pathOf('', '.', 'a', 'ab', 'a').map((path) => `/${path}`);
  const property = fc.property(absolute, absolute, (from, to) => {
    const way = posix.relative(from, to);
    expect(relativePath(from, to)).toBe(way || '.');
    expect(isWithin(posix.resolve(from), posix.resolve(to))).toBe(!way.startsWith('..'));
  });
  fc.assert(property, SETTINGS);
});
