// Writes docs/reference.md from the builtins' declarations.
import { writeFileSync } from 'node:fs';
import { createJiti } from 'jiti';

const { referencePage } = await createJiti(import.meta.url).import('./reference-page.mjs');
writeFileSync(new URL('../docs/reference.md', import.meta.url), referencePage());
