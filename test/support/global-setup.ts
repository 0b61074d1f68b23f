import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Bundles the command, and keeps every test's files and probe cache in one folder that goes at the end. */
export default function setup() {
  const bundled = spawnSync(process.execPath, ['scripts/bundle.mjs'], { stdio: 'inherit' });
  if (bundled.status !== 0 && (process.env.CI || !existsSync('dist'))) throw new Error('bundling failed');
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'tsconfigure-test-')));
  process.env.TSCONFIGURE_TEST_ROOT = root;
  process.env.TSCONFIGURE_CACHE_DIR = join(root, 'cache');
  // npm puts the packaged Ninja before the system's, and the two cannot read each other's logs.
  const directories = process.env.PATH.split(delimiter).filter((path) => !path.endsWith(join('node_modules', '.bin')));
  process.env.PATH = directories.join(delimiter);
  return () => rm(root, { recursive: true, force: true });
}
