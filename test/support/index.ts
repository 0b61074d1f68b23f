import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findOnPath } from '../../src/host/path-search.ts';
import { createSession } from '../../src/host/session.ts';

export const repoRoot = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(repoRoot, 'dist/tsconfigure.cjs');

/** Call first in a test, with its context: skips when a tool is missing, but fails in CI. */
export function needs(context, ...tools) {
  const missing = tools.filter((tool) => !findOnPath(tool, process.env));
  if (missing.length === 0) return;
  if (process.env.CI) throw new Error(`CI lacks ${missing.join(', ')}`);
  context.skip(`needs ${missing.join(', ')}`);
}

/** Writes files by relative path. One that starts with `#!` is executable. */
export function writeTree(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  return root;
}

/** A new folder with these files, removed when the test run ends. */
export function scratch(files = {}) {
  return writeTree(mkdtempSync(join(process.env.TSCONFIGURE_TEST_ROOT, 't')), files);
}

/** Runs a program to its end. `output` is stdout, then stderr. */
export function exec(command, { cwd, env, input } = {}) {
  const { status, stdout, stderr, error } = spawnSync(command[0], command.slice(1), {
    cwd,
    input,
    env: { ...process.env, GITHUB_ACTIONS: undefined, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (error) throw error;
  return { status, stdout, stderr, output: stdout + stderr };
}

export function tsconfigure(args, options) {
  return exec([process.execPath, cli, ...args], options);
}

/** Writes a project and configures it with the real command, in a build directory beside the source. */
export function configureProject(files, args = [], options = {}) {
  const root = scratch();
  const source = writeTree(join(root, 'source'), files);
  const build = join(root, 'build');
  return { source, build, ...tsconfigure([`--source-path=${source}`, `--build-dir=${build}`, ...args], options) };
}

/** A session for tests of one layer. What it reports collects in `lines` and `warnings`. */
export function testSession({ buildDir = scratch(), env = process.env } = {}) {
  const lines = [];
  const warnings = [];
  const reporter = { line: (text) => lines.push(text), status() {}, warning: (found) => warnings.push(found) };
  return { ...createSession({ buildDir, env, reporter }), lines, warnings };
}
