/** `meson setup --wipe`: the flags stay, and all else starts afresh. */
import { claimBuildDirectory, OWNER_FILE, UPSTREAM_MARKER } from '../../configure/build-directory/directories.ts';
import { type Invocation, preservedPart } from '../../configure/build-directory/invocation.ts';
import type { Environment } from '../../host/environment.ts';
import { isFile, listDirectory, readBytes, remove, writeFile } from '../../host/files.ts';
import { isInside, join, resolve } from '../../host/paths.ts';
import { joinWords, splitWords } from '../../host/shell-words.ts';
import { anchorCommand, anchorPath, anchorSearchPath } from '../../host/working-directory.ts';
import { print } from '../terminal.ts';

/** They hold the last run's settings, so that a failure loses none. */
const RECORDS = [
  OWNER_FILE,
  UPSTREAM_MARKER,
  'meson-private/tsconfigure-invocation.json',
  'meson-private/cmd_line.txt',
  'meson-info/meson-info.json',
  'config.status',
];

/** The run goes back to where the first one stood, but the variables were set for `cwd`. */
function anchored(name: string, value: string, cwd: string): string {
  if (/(?:PATH|DIR)(?:_FOR_BUILD)?$/.test(name)) return anchorSearchPath(value, cwd);
  if (name.includes('FLAGS') || !value.includes('/')) return value;
  if (isFile(anchorPath(value, cwd))) return anchorPath(value, cwd);
  const words = splitWords(value);
  const absolute = anchorCommand(words, cwd);
  return absolute.every((word, index) => word === words[index]) ? value : joinWords(absolute);
}

/** The earlier run with today's variables. Machine files that are `given` replace those of their kind. */
export function afterWipe(earlier: Invocation, given: readonly string[], current: Environment): Invocation {
  const cwd = resolve('.');
  const today = Object.entries(preservedPart(current, earlier.variables));
  const dropped = today.filter(([name, value]) => value === undefined && earlier.env[name] !== undefined);
  for (const [name] of dropped) print(`${name} is no longer set, so "${earlier.env[name]}" is left out`);
  const env = today.map(([name, value]) => [name, value && cwd !== earlier.cwd ? anchored(name, value, cwd) : value]);
  const replaced = ['--cross-file=', '--native-file='].filter((flag) => given.some((word) => word.startsWith(flag)));
  const args = earlier.args.filter((word) => !replaced.some((flag) => word.startsWith(flag)));
  return { ...earlier, args, env: Object.fromEntries(env) };
}

function removeAllBut(directory: string, kept: readonly string[]): void {
  for (const entry of listDirectory(directory)) {
    const path = join(directory, entry.name);
    if (!kept.some((file) => isInside(path, file))) remove(path);
    else if (entry.isDirectory() && !kept.includes(path)) removeAllBut(path, kept);
  }
}

/** Keeps any file that the flags name. Returns the function that puts the records back, for when the run fails. */
export function wipe(run: Pick<Invocation, 'sourceDir' | 'buildDir' | 'cwd' | 'args'>): () => void {
  const { sourceDir, buildDir, cwd, args } = run;
  claimBuildDirectory({ sourceDir, buildDir });
  const named = args.flatMap((word) => /^--(?:cross-file|native-file|config)=(.*)/s.exec(word)?.[1] ?? []);
  const records = RECORDS.map((name) => join(buildDir, name));
  const contents = records.map((path) => ({ path, content: readBytes(path) }));
  removeAllBut(buildDir, [sourceDir, ...records, ...named.map((file) => resolve(cwd, file))]);
  return () => {
    for (const { path, content } of contents) if (content) writeFile(path, content);
  };
}
