/** What a cached answer depends on, and whether that has changed. */
import { hash } from 'node:crypto';
import type { Environment } from '../../host/environment.ts';
import { exists, listDirectory, readBytes, stat } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { dirname } from '../../host/paths.ts';

/**
 * `content`: a file's bytes, a directory's list of names, or the absence of both. `presence`: only whether the path
 * exists. `program`: where PATH leads for a name.
 */
export type Input = `${'content' | 'presence' | 'program'} ${string}`;

/** The signature is cheap and belongs to one machine; the digest decides when the signature differs. */
export type Stamp = readonly [input: Input, signature: string, digest: string];

export const content = (path: string): Input => `content ${path}`;
export const presence = (path: string): Input => `presence ${path}`;
export const program = (name: string): Input => `program ${name}`;

export const digestOf = (data: string | Buffer): string => hash('sha1', data, 'base64url');

const ABSENT = 'absent';

interface State {
  readonly signature: string;
  readonly changedAt: number;
  readonly file?: { readonly mode: number; readonly directory: boolean };
  stamp?: Stamp;
}

const subject = (input: Input): string => input.slice(input.indexOf(' ') + 1);

export class Stamps {
  readonly #env: Environment;
  readonly #buildDir: string;
  readonly #states = new Map<Input, State>();
  readonly #absentParents = new Map<string, Input | undefined>();
  /** When the last command ended that could change files. */
  #changesEndAt = 0;

  constructor(env: Environment, buildDir: string) {
    this.#env = env;
    this.#buildDir = buildDir;
  }

  /** Configure itself writes into the build directory, so what is seen there is never remembered. */
  isVolatile(input: Input): boolean {
    return input.includes(this.#buildDir);
  }

  beginChanges(): void {
    this.#changesEndAt = Number.POSITIVE_INFINITY;
  }

  endChanges(): void {
    this.#changesEndAt = Date.now();
    this.#states.clear();
    this.#absentParents.clear();
  }

  /** Nothing if the input changed so near `readAt` that the reader may have seen another state. */
  take(input: Input, readAt: number): Stamp | undefined {
    const undisturbed = readAt > this.#changesEndAt;
    const state = undisturbed ? this.#state(input) : this.#look(input);
    const changedAt = undisturbed ? state.changedAt : this.#lastChangeOnTheWay(input);
    // File times lag the clock by a tick, and some file systems keep only even seconds.
    const tolerance = changedAt % 1000 === 0 ? 2000 : 20;
    if (changedAt > readAt - tolerance) return undefined;
    // A file's signature lasts, except in CI, where each run has a new machine. A directory's changes with every write.
    const hashed = Boolean(this.#env.CI) || state.file?.directory;
    state.stamp ??= [input, state.signature, hashed ? this.#digest(input, state) : ''];
    return state.stamp;
  }

  /** The stamp itself, a renewed one if only the signature is out of date, or nothing if the input has changed. */
  confirm(stamp: Stamp): Stamp | undefined {
    const [input, signature, digest] = stamp;
    // Most stamps are of absent files, and this is the cheapest way to see that.
    if (signature === ABSENT && !input.startsWith('program') && !exists(subject(input))) return stamp;
    const state = this.#state(input);
    if (state.signature === signature) return stamp;
    if (digest === '' || this.#digest(input, state) !== digest) return undefined;
    return Date.now() - state.changedAt > 2000 ? [input, state.signature, digest] : stamp;
  }

  /** Looks again, for a change in the course of this run. */
  stillHolds([input, signature, digest]: Stamp): boolean {
    // A change time never comes back, so a stamp that has only that cannot be believed by mistake.
    if (digest === '' && signature.includes(':') && !input.startsWith('program')) return true;
    return this.#look(input).signature === signature;
  }

  exists(path: string): boolean {
    return this.#state(content(path)).signature !== ABSENT;
  }

  /** The input for a place where a file was looked for. One absent directory stands for all that is missing below it. */
  lookup(path: string): Input {
    return this.#absentParent(path) ?? content(path);
  }

  #absentParent(path: string): Input | undefined {
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    if (this.#absentParents.has(parent)) return this.#absentParents.get(parent);
    const absent = !parent.includes('/') || this.exists(parent) ? undefined : this.lookup(parent);
    if (!this.isVolatile(content(parent))) this.#absentParents.set(parent, absent);
    return absent;
  }

  /** A file that was removed, or moved here with its folder, shows that only in the times of the folders above it. */
  #lastChangeOnTheWay(input: Input): number {
    const starts = input.startsWith('program') ? splitSearchPath(this.#env.PATH) : [subject(input)];
    let latest = 0;
    for (const start of starts) {
      for (let path = start; path !== dirname(path); path = dirname(path))
        latest = Math.max(latest, stat(path)?.ctimeMs ?? 0);
    }
    return latest;
  }

  #state(input: Input): State {
    let state = this.#states.get(input);
    if (!state) {
      state = this.#look(input);
      if (!this.isVolatile(input)) this.#states.set(input, state);
    }
    return state;
  }

  #look(input: Input): State {
    if (input.startsWith('program'))
      return { signature: findOnPath(subject(input), this.#env) ?? ABSENT, changedAt: 0 };
    const status = stat(subject(input));
    if (!status) return { signature: ABSENT, changedAt: 0 };
    if (input.startsWith('presence')) return { signature: 'present', changedAt: 0 };
    // No program can set the change time, so this notices a file replaced with the same size and modification time.
    const { ino, size, mode, mtimeMs, ctimeMs } = status;
    const file = status.isFile() || status.isDirectory() ? { mode, directory: status.isDirectory() } : undefined;
    return { signature: `${ino}:${size}:${mtimeMs}:${ctimeMs}`, changedAt: ctimeMs, file };
  }

  #digest(input: Input, { file, stamp }: State): string {
    if (stamp?.[2]) return stamp[2];
    if (!file) return '';
    const path = subject(input);
    if (file.directory)
      return digestOf(
        listDirectory(path)
          .map((entry) => entry.name)
          .join('/'),
      );
    try {
      return `${digestOf(readBytes(path) ?? '')}${file.mode & 0o111 ? 'x' : ''}`;
    } catch {
      // A file that may not be read is known by its signature alone.
      return '';
    }
  }
}
