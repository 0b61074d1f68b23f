/** Follows a path through staged files and the disk, as the kernel would. */
import { unescapeCharacters } from './bytes.ts';
import type { Disk, FileStatus } from './disk.ts';

export interface Found {
  /** Without links or escapes. */
  readonly path: string;
  readonly parent: Found | undefined;
  readonly status: FileStatus | undefined;
  readonly staged: boolean;
}

type Staged = (path: string) => FileStatus | 'removed' | undefined;

const ROOT = /^(?:[A-Za-z][:\udc3a])?\//;
const MOST_LINKS = 40;

/** Where a name leads from a directory. Dots stay, since `..` may follow a link. */
export function pathFrom(cwd: string, name: string): string {
  if (name === '' || ROOT.test(name)) return name;
  return cwd.endsWith('/') ? cwd + name : `${cwd}/${name}`;
}

export class PathWalker {
  readonly #disk: Disk;
  readonly #staged: Staged;
  /** Where each directory leads, as it was written with its last slash. A script names few, and each of them often. */
  readonly #directories = new Map<string, Found | undefined>();
  /** The real paths that those answers rest on. */
  readonly #passed = new Set<string>();
  #diskVersion: number;

  constructor(disk: Disk, staged: Staged) {
    this.#disk = disk;
    this.#staged = staged;
    this.#diskVersion = disk.version;
  }

  /** Gives nothing if a directory on the way is missing. */
  find(written: string, followLast: boolean): Found | undefined {
    const path = unescapeCharacters(written);
    const start = path.lastIndexOf('/') + 1;
    const name = path.slice(start);
    if (name === '' || name === '.' || name === '..') return this.#walk(path, followLast);
    const parent = this.#directory(path.slice(0, start));
    if (parent?.status?.kind !== 'directory') return undefined;
    const found = this.#child(parent, name);
    return followLast && found.status?.target !== undefined ? this.#walk(path, true) : found;
  }

  noteChange(path: string): void {
    if (this.#passed.has(path)) this.forget();
  }

  forget(): void {
    this.#directories.clear();
    this.#passed.clear();
  }

  #directory(path: string): Found | undefined {
    if (this.#diskVersion !== this.#disk.version) this.forget();
    this.#diskVersion = this.#disk.version;
    const known = this.#directories.get(path);
    if (known || this.#directories.has(path)) return known;
    const found = this.#walk(path, true);
    this.#directories.set(path, found);
    return found;
  }

  #child(parent: Found, name: string): Found {
    const path = parent.path.endsWith('/') ? parent.path + name : `${parent.path}/${name}`;
    const change = this.#staged(path);
    if (change !== undefined && change !== 'removed') return { path, parent, status: change, staged: true };
    const status = change === 'removed' || parent.staged ? undefined : this.#disk.status(path);
    return { path, parent, status, staged: false };
  }

  #root(path: string): Found {
    return { path, parent: undefined, status: this.#disk.status(path), staged: false };
  }

  #walk(path: string, followLast: boolean): Found | undefined {
    const root = ROOT.exec(path)?.[0];
    if (root === undefined) return undefined;
    const names = path.slice(root.length).split('/').reverse();
    let found = this.#root(root);
    let links = 0;
    for (let name = names.pop(); name !== undefined; name = names.pop()) {
      if (found.status?.kind !== 'directory') {
        // `mkdir new/` names what is not there yet.
        const onlySlashes = name === '' && names.every((rest) => rest === '');
        return onlySlashes && !found.status ? found : undefined;
      }
      if (name === '' || name === '.') continue;
      const next: Found = name === '..' ? (found.parent ?? found) : this.#child(found, name);
      this.#passed.add(next.path);
      const target = next.status?.target;
      if (target === undefined || (names.length === 0 && !followLast)) {
        found = next;
        continue;
      }
      if (++links > MOST_LINKS) return undefined;
      const plain = unescapeCharacters(target);
      const start = ROOT.exec(plain)?.[0];
      if (start !== undefined) found = this.#root(start);
      names.push(
        ...plain
          .slice(start?.length ?? 0)
          .split('/')
          .reverse(),
      );
    }
    return found;
  }
}
