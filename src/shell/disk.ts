/** The real files under a script's staged ones. What it has seen is remembered until `forget`. */
import { isExecutable, isReadable, isWritable, listDirectory, lstat, readBytes, readLink } from '../host/files.ts';
import { textOfBytes } from './bytes.ts';

export interface FileStatus {
  readonly kind: 'file' | 'directory' | 'link' | 'character device' | 'block device' | 'fifo' | 'socket';
  /** The permission bits, with set-user-ID, set-group-ID and sticky. */
  readonly mode: number;
  /** In milliseconds. */
  readonly modified: number;
  /** Equal for two names of one file. */
  readonly identity: string;
  /** Of a link. */
  readonly target?: string | undefined;
}

export type Access = 'read' | 'write' | 'execute';

export interface DiskSettings {
  /** Rewrites the paths in a text from outside as the script is to see them. */
  toScript?(text: string): string;
  onRead?(path: string): void;
}

const KINDS: Readonly<Record<number, FileStatus['kind']>> = {
  1: 'fifo',
  2: 'character device',
  4: 'directory',
  6: 'block device',
  8: 'file',
  10: 'link',
  12: 'socket',
};

export class Disk {
  /** Grows whenever it forgets. */
  version = 0;
  readonly #settings: DiskSettings;
  readonly #statuses = new Map<string, (FileStatus & { readonly size: number }) | undefined>();

  constructor(settings: DiskSettings = {}) {
    this.#settings = settings;
  }

  toScript(text: string): string {
    return this.#settings.toScript?.(text) ?? text;
  }

  /** Of a link itself. */
  status(path: string): (FileStatus & { readonly size: number }) | undefined {
    if (this.#statuses.has(path)) return this.#statuses.get(path);
    const found = lstat(path);
    const status = found && {
      kind: KINDS[found.mode >> 12] ?? 'file',
      mode: found.mode & 0o7777,
      modified: found.mtimeMs,
      size: found.size,
      identity: `${found.dev}:${found.ino}`,
      target: found.isSymbolicLink() ? readLink(path) : undefined,
    };
    this.#statuses.set(path, status);
    return status;
  }

  read(path: string): string | undefined {
    const bytes = isReadable(path) ? readBytes(path) : undefined;
    if (bytes) this.#settings.onRead?.(path);
    return bytes && this.toScript(textOfBytes(bytes));
  }

  list(path: string): string[] | undefined {
    return isReadable(path) ? listDirectory(path).map(({ name }) => name) : undefined;
  }

  permits(path: string, access: Access): boolean {
    if (access === 'read') return isReadable(path);
    if (access === 'write') return isWritable(path);
    const status = this.status(path);
    return status?.kind === 'directory' ? (status.mode & 0o111) !== 0 : isExecutable(path);
  }

  forget(): void {
    this.#statuses.clear();
    this.version++;
  }
}
