/** Requests that can lead into the build directory, whose files change in the course of a run. They are given as JSON. */
import { exists, lstat, realPath } from '../host/files.ts';
import { dirname, isInside } from '../host/paths.ts';
import type { Session } from '../host/session.ts';

const SEARCH_VARIABLES = ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH'];
/** A flag or an `#include` that starts with `../`, and so leaves the scratch folder. */
const CLIMBING_PATH = /"(?:-[A-Za-z]+)?\.\.\//;

/** The real path of the file, or else of the nearest folder above it that exists. */
const nearestReal = (path: string): string => (lstat(path) ? realPath(path) : nearestReal(dirname(path)));

export class BuildDirRequests {
  readonly #buildDir: string;
  readonly #inJson: string;
  readonly #alwaysSearched: boolean;
  #changes = 0;

  constructor({ buildDir, env }: Session) {
    this.#buildDir = buildDir;
    this.#inJson = JSON.stringify(buildDir).slice(1, -1);
    this.#alwaysSearched = SEARCH_VARIABLES.some((name) => env[name]?.includes(buildDir));
  }

  includes(request: string): boolean {
    return this.#alwaysSearched || request.includes(this.#inJson) || CLIMBING_PATH.test(request);
  }

  /** The key under which this run remembers the answer. One that was `early` is of no use to a real caller. */
  keyFor(request: string, early: boolean): string {
    return this.includes(request) ? `${early ? 'early' : this.#changes} ${request}` : request;
  }

  /** Whether a write to these paths can change no other request's answer. */
  confines(paths: readonly string[]): boolean {
    const root = realPath(this.#buildDir);
    const isDanglingLink = (path: string): boolean => lstat(path) !== undefined && !exists(path);
    return paths.every((path) => isInside(root, nearestReal(path)) && !isDanglingLink(path));
  }

  forgetAnswers(): void {
    this.#changes++;
  }
}
