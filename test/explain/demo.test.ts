import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findOnPath } from '../../src/host/path-search.ts';
import { exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';

test('the demo needs only Node and a C compiler', (context) => {
  // No Python, pkg-config or Ninja. An archive's rule starts with rm, as Meson's does.
  const toolchain = ['cc', 'as', 'ld', 'ar', 'rm'];
  needs(context, ...toolchain);
  const [bin, build] = [scratch(), join(scratch(), 'demo')];
  for (const tool of toolchain) symlinkSync(findOnPath(tool, process.env), join(bin, tool));
  const env = { PATH: bin };
  const { status, output } = exec([process.execPath, join(repoRoot, 'scripts/demo.mjs'), build], { env });
  expect(status, output).toBe(0);
  expect(output).toContain('Hello from RISC-V. Primes below 50: 2 3 5 7 11 13 17 19 23 29 31 37 41 43 47\n');
  expect(output).toContain('POCKET_VIRT selects POCKET_UART');
  const tests = tsconfigure(['test', '-C', build], { env });
  expect(tests.status, tests.output).toBe(0);
});
