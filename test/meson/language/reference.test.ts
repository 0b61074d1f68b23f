import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePage } from '../../../scripts/reference-page.mjs';
import { repoRoot } from '../../support/index.ts';

test('docs/reference.md is what the declarations give', () => {
  const page = readFileSync(join(repoRoot, 'docs/reference.md'), 'utf8');
  expect(page === referencePage(), 'run: npm run reference').toBe(true);
  expect(page).toContain('**`executable(');
});
