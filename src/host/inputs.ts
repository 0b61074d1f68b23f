import { fail, type Place } from './diagnostics.ts';
import { readText } from './files.ts';

/** The files that a configuration was made from. A change to any of them makes Ninja configure again. */
export class Inputs {
  readonly #paths = new Set<string>();

  /** For a file that something else reads, such as a script. The path is absolute. */
  register(path: string): void {
    this.#paths.add(path);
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
    return [...this.#paths].sort();
  }
}
