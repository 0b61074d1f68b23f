/**
 * The undo log of a build directory. Before a file is replaced, the old one is kept and noted, so that a failed
 * run, or the run after a killed one, can put the last good configuration back with its modification times.
 */
import {
  appendFile,
  exists,
  keepAs,
  lstat,
  makeDirectory,
  readBytes,
  remove,
  removeIfEmpty,
  rename,
  stat,
  touch,
  writeFile,
} from './files.ts';
import { join, relative, resolve } from './paths.ts';

/**
 * Exists only while the directory holds one whole configuration. build.ninja depends on it, so after a killed run
 * Ninja configures again before it compiles anything.
 */
export const CONSISTENCY_STAMP = 'meson-private/tsconfigure-consistent';

const STAMP_AGE_MS = 24 * 60 * 60 * 1000;
const HEADER = 'tsconfigure undo log 1';

/** A path and whether it existed. A power cut may leave a line that is neither. */
function parseEntry(line: string): [string, boolean] | undefined {
  try {
    const [name, existed] = JSON.parse(line);
    return typeof name === 'string' && name !== '' && typeof existed === 'boolean' ? [name, existed] : undefined;
  } catch {
    return undefined;
  }
}

export class Journal {
  readonly #buildDir: string;
  readonly #directory: string;
  readonly #log: string;
  /** Each changed path, with the place of its old content if it had any. */
  readonly #noted = new Map<string, string | undefined>();
  #guardsConfiguration: boolean | undefined;

  constructor(buildDir: string) {
    this.#buildDir = buildDir;
    this.#directory = join(buildDir, 'meson-private/tsconfigure-undo');
    this.#log = join(this.#directory, 'log');
  }

  /** Call before replacing or removing `path`, which stays in place meanwhile. Returns where the old file is kept. */
  keep(path: string): string | undefined {
    this.#guardsConfiguration ??= this.#begin();
    if (!this.#guardsConfiguration || this.#noted.has(path)) return this.#noted.get(path);
    const backup = lstat(path) && join(this.#directory, String(this.#noted.size));
    appendFile(this.#log, `${JSON.stringify([relative(this.#buildDir, path), backup !== undefined])}\n`);
    this.#noted.set(path, backup);
    if (backup) keepAs(path, backup);
    return backup;
  }

  /** Where the content that `path` had before this run is kept, if this run has changed it. */
  keptFor(path: string): string | undefined {
    return this.#noted.get(path);
  }

  hasNoted(path: string): boolean {
    return this.#noted.has(path);
  }

  #begin(): boolean {
    if (!exists(join(this.#buildDir, 'build.ninja'))) return false;
    remove(this.#directory);
    makeDirectory(this.#directory);
    writeFile(this.#log, `${HEADER}\n`);
    const stamp = join(this.#buildDir, CONSISTENCY_STAMP);
    if (exists(stamp)) rename(stamp, join(this.#directory, 'stamp'));
    return true;
  }

  /** Keeps every change. */
  commit(): void {
    // The stamp is made first, since on a full disk that can fail.
    const stamp = join(this.#buildDir, CONSISTENCY_STAMP);
    const waiting = this.#guardsConfiguration ? join(this.#directory, 'stamp') : stamp;
    // Only its absence is to count, whatever the clock has done.
    const past = Date.now() - STAMP_AGE_MS;
    if ((stat(waiting)?.mtimeMs ?? Infinity) > past) touch(waiting, new Date(past));
    this.#finish();
  }

  /** Undoes the changes of this run or of a killed one. It can itself be killed and run again. */
  rollBack(): void {
    const [header, ...lines] = readBytes(this.#log)?.toString().split('\n') ?? [];
    if (header === undefined) removeIfEmpty(this.#directory);
    if (header !== HEADER) return;
    // What cannot be read cannot be undone. Without the stamp, Ninja configures again.
    if (!lines.slice(0, -1).every(parseEntry)) remove(join(this.#directory, 'stamp'));
    // The last line is empty, or was cut short before its change was made.
    for (const [index, line] of [...lines.slice(0, -1).entries()].reverse()) {
      const entry = parseEntry(line);
      if (!entry) continue;
      const [name, existed] = entry;
      const path = resolve(this.#buildDir, name);
      const backup = join(this.#directory, String(index));
      if (!existed) remove(path);
      else if (lstat(backup)) {
        if (lstat(backup)?.isDirectory() || lstat(path)?.isDirectory()) remove(path);
        rename(backup, path);
      }
    }
    this.#finish();
  }

  #finish(): void {
    remove(this.#log);
    const stamp = join(this.#directory, 'stamp');
    if (exists(stamp)) rename(stamp, join(this.#buildDir, CONSISTENCY_STAMP));
    remove(this.#directory);
    this.#noted.clear();
    this.#guardsConfiguration = undefined;
  }
}
