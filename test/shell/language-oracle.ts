/** Runs one script in a real shell and in the built-in one, each in a folder of its own. */
import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DiagnosticError } from '../../src/host/diagnostics.ts';
import { textOfBytes } from '../../src/shell/bytes.ts';
import { scratch } from '../support/index.ts';
import { runScript } from './support.ts';

/** Shows where each of its arguments begins and ends. */
export const SHOW = `show() { for shown do printf '<%s>' "$shown"; done; echo; }`;
const ENVIRONMENT = { PATH: '/usr/bin:/bin', HOME: '/home/some one' };

const FILES = ['a.c', 'b.c', 'B.h', '.hidden', 'two words', 'dir/in.c', 'dir/sub/deep.c'];

/** The tables of a file in language-cases, by topic. In a script, ⏎ is a newline and ⇥ a tab. */
export function readCases(name) {
  const text = readFileSync(new URL(`language-cases/${name}.txt`, import.meta.url), 'utf8');
  return text
    .split(/^## /m)
    .slice(1)
    .map((table) => {
      const [topic, ...lines] = table.trimEnd().split('\n');
      return { topic, lines };
    });
}

export const scriptOf = (line) => line.replaceAll('⏎', '\n').replaceAll('⇥', '\t');

function newFolder() {
  const folder = realpathSync(scratch(Object.fromEntries(FILES.map((name) => [`work/${name}`, `${name}\n`]))));
  symlinkSync('dir/sub', join(folder, 'work/link'));
  return folder;
}

function filesIn(folder, prefix = '') {
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      const status = lstatSync(path);
      const entry = `${prefix}${name} ${status.mode.toString(8)}`;
      if (status.isDirectory()) return [entry, ...filesIn(path, `${prefix}${name}/`)];
      return `${entry} ${status.isSymbolicLink() ? readlinkSync(path) : readFileSync(path, 'latin1')}`;
    });
}

function outcome(folder, { status, stdout, stderr }) {
  const neutral = (text) => text.replaceAll(`${folder}/work/../script`, 'script').replaceAll(folder, '');
  return { status, stdout: neutral(stdout), stderr: neutral(stderr), files: filesIn(join(folder, 'work')) };
}

export function inRealShell(shell, script) {
  const folder = newFolder();
  const cwd = join(folder, 'work');
  writeFileSync(join(folder, 'script'), script);
  const { status, stdout, stderr } = spawnSync(shell, [`${cwd}/../script`], {
    cwd,
    env: ENVIRONMENT,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  return outcome(folder, { status, stdout: textOfBytes(stdout), stderr: textOfBytes(stderr) });
}

export async function inBuiltInShell(script) {
  const folder = newFolder();
  return outcome(folder, await runScript(script, { cwd: join(folder, 'work'), env: ENVIRONMENT }));
}

/** The diagnostic with which the built-in shell refuses a script. */
export async function refusalOf(script) {
  const result = await inBuiltInShell(script).catch((thrown) => thrown);
  if (result instanceof DiagnosticError) return result.diagnostic;
  throw new Error(`not refused: ${result.stack ?? JSON.stringify(result)}`);
}
