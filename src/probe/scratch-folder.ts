import { isDirectory, makeDirectory, makeTemporaryDirectory, remove, removeOnInterrupt } from '../host/files.ts';
import { join } from '../host/paths.ts';

/** Where probes write. It is made at the first need. */
export class ScratchFolder {
  readonly #buildDir: string;
  #path: string | undefined;
  #files = 0;

  constructor(buildDir: string) {
    this.#buildDir = buildDir;
  }

  /** In the build directory where there is one, because programs may not be run from every temporary folder. */
  get path(): string {
    if (this.#path === undefined) {
      const parent = join(this.#buildDir, 'meson-private');
      this.#path = isDirectory(parent) ? join(parent, 'tsconfigure-probes') : makeTemporaryDirectory();
      makeDirectory(this.#path);
      removeOnInterrupt(this.#path);
    }
    return this.#path;
  }

  newFile(extension: string): string {
    return `${this.path}/tsprobe${++this.#files}.${extension}`;
  }

  remove(): void {
    if (this.#path !== undefined) remove(this.#path);
  }
}
