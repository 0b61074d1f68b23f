// Bundles the command into dist/.
import { chmodSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: { tsconfigure: 'configure.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  packages: 'external',
  define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
  write: false,
  logLevel: 'error',
}).catch(() => process.exit(1));

mkdirSync(`${root}dist`, { recursive: true });
for (const { path, contents } of outputFiles) {
  // A build directory may be running the old bundle right now.
  const temporary = `${path}.${process.pid}`;
  writeFileSync(temporary, contents);
  chmodSync(temporary, 0o755);
  renameSync(temporary, path);
}
