import { fail, type Place } from './diagnostics.ts';
import { readText, stat } from './files.ts';
import { isInside } from './paths.ts';

/** The files that a configuration was made from. A change to any of them makes Ninja configure again. */
export class Inputs {
  /** Each path, with the time at which it was first read. */
  readonly #paths = new Map<string, number>();

  /** For a file that something else reads, such as a script. The path is absolute. */
  register(path: string): void {
    if (!this.#paths.has(path)) this.#paths.set(path, Date.now());
  }

  readIfPresent(path: string): string | undefined {
    const text = readText(path);
    if (text !== undefined) this.register(path);
    return text;
  }

  read(path: string, wantedAt?: Place): string {
    return this.readIfPresent(path) ?? fail(`there is no file ${path}`, { place: wantedAt });
  }

  /** Sorted, so that the order of concurrent reads leaves no trace. */
  list(): string[] {
    return [...this.#paths.keys()].sort();
  }

  /** When the first of the files that were edited after this run read them was read. `own` holds the run's own output. */
  outdatedSince(own: string): Date | undefined {
    for (const [path, readAt] of this.#paths) {
      const editedAt = Math.floor(stat(path)?.mtimeMs ?? 0);
      // A time in the future tells of a wrong clock, not of an edit.
      if (editedAt > readAt && editedAt <= Date.now() && !isInside(own, path)) return new Date(readAt);
    }
    return undefined;
  }
}
