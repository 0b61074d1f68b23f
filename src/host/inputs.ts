import { fail, type Place } from './diagnostics.ts';
import { readText, stat } from './files.ts';
import { isInside } from './paths.ts';
import { quotePosix } from './shell-words.ts';

const FILES_NAMED = 5;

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

  /**
   * The time up to which the configuration is current: now, or when it read a file that has been edited since. `own`
   * holds the run's own output. Refuses a file that is dated in the future.
   */
  currentUpTo(own: string): Date {
    // The clock drops fractions of a millisecond, and file systems keep them.
    let time = Date.now() + 1;
    const times = new Map([...this.#paths.keys()].map((path) => [path, stat(path)?.mtimeMs ?? 0]));
    refuseFutureTimes(times);
    for (const [path, readAt] of this.#paths) {
      if (Math.floor(times.get(path) ?? 0) > readAt && !isInside(own, path)) time = Math.min(time, readAt);
    }
    return new Date(time);
  }
}

function duration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 120) return `${seconds.toFixed(3)} seconds`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} minutes`;
  return seconds < 2 * 86400 ? `${Math.round(seconds / 3600)} hours` : `${Math.round(seconds / 86400)} days`;
}

/** Takes modification times by path. Nothing written now is newer than such a file, so a build would never get further. */
export function refuseFutureTimes(times: ReadonlyMap<string, number>): void {
  const now = Date.now() + 1;
  const [first, ...others] = [...times].filter(([, time]) => time > now).sort(([a], [b]) => (a < b ? -1 : 1));
  if (!first) return;
  const [path, time] = first;
  const notes = [
    ...others.slice(0, FILES_NAMED).map(([other]) => `So is ${other}`),
    ...(others.length > FILES_NAMED ? [`So are ${others.length - FILES_NAMED} more files.`] : []),
    'Ninja and make would configure again without end.',
  ];
  fail(`clock skew: ${path} is dated ${duration(time - now)} in the future`, {
    notes: notes.map((message) => ({ message })),
    remedy: `Set the clock right, or date ${others.length > 0 ? 'each file' : 'the file'} now: touch ${quotePosix(path)}`,
  });
}
