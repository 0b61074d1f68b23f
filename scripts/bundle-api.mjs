// Adds to dist/ what scripts and editors use: the API, its declarations, and the JSON Schemas.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createJiti } from 'jiti';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const ENTRY = 'src/api/index.ts';

await build({
  absWorkingDir: root,
  entryPoints: [ENTRY],
  outfile: 'dist/api.js',
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  logLevel: 'error',
});

/** Copies a declaration file and those that it imports, so that no internal module is published. */
function publishDeclarations(from, source, done = new Set()) {
  if (done.has(source)) return;
  done.add(source);
  const name = source.replace(/\.ts$/, '.d.ts');
  const text = readFileSync(join(from, name), 'utf8');
  const RELATIVE_IMPORT = /from '(\.[^']*)\.ts'/g;
  mkdirSync(dirname(join(dist, 'types', name)), { recursive: true });
  writeFileSync(join(dist, 'types', name), text.replace(RELATIVE_IMPORT, "from '$1.js'"));
  for (const [, path] of text.matchAll(RELATIVE_IMPORT))
    publishDeclarations(from, join(dirname(source), `${path}.ts`), done);
}

const emitted = mkdtempSync(join(tmpdir(), 'tsconfigure-types-'));
try {
  const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--rootDir', '.'];
  execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags, '--outDir', emitted], {
    cwd: root,
    stdio: 'inherit',
  });
  publishDeclarations(emitted, ENTRY);
} finally {
  rmSync(emitted, { recursive: true, force: true });
}

const sources = createJiti(import.meta.url, { fsCache: false });
const { configJsonSchema } = await sources.import('../src/config-file/schema.ts');
const { resultJsonSchema } = await sources.import('../src/api/result-schema.ts');
writeFileSync(join(dist, 'config.schema.json'), `${JSON.stringify(configJsonSchema(), undefined, 2)}\n`);
writeFileSync(join(dist, 'result.schema.json'), `${JSON.stringify(resultJsonSchema(), undefined, 2)}\n`);
