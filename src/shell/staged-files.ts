/**
 * A script's file system: the disk, with the script's changes held in memory until its caller saves them. Scratch files
 * then never reach the disk, and a copy of the script can run without a trace. Paths are absolute (see `pathFrom`).
 */
import { bytesOfText } from './bytes.ts';
import type { Access, Disk, FileStatus } from './disk.ts';
import { type Found, PathWalker, pathFrom } from './paths.ts';
import { UndoableMap } from './undoable-map.ts';

/** A file whose content costs something, such as a compiler's output, and is made only if somebody reads it. */
export class DeferredContent {
  text: string | undefined;
  readonly #produce: () => Promise<string>;

  constructor(produce: () => Promise<string>) {
    this.#produce = produce;
  }

  async load(): Promise<string> {
    this.text ??= await this.#produce();
    return this.text;
  }
}

/** Thrown by a read of deferred content. The interpreter loads it, and repeats the step. */
export class ContentPending {
  readonly content: DeferredContent;

  constructor(content: DeferredContent) {
    this.content = content;
  }
}

export interface StagedFile extends FileStatus {
  readonly kind: 'file' | 'directory' | 'link';
  readonly content?: string | DeferredContent;
  /** Its time was set on purpose, and counts even if its content is as before. */
  readonly touched?: boolean | undefined;
}

const REMOVED = 'removed';
const IS_ROOT = process.getuid?.() === 0;

/** A real path without escapes, and what is to be there. */
export type Change = readonly [path: string, file: StagedFile | typeof REMOVED];

export const NULL_DEVICE = '/dev/null';

function textOf({ content = '' }: StagedFile): string {
  if (typeof content === 'string') return content;
  if (content.text === undefined) throw new ContentPending(content);
  return content.text;
}

export class StagedFiles {
  readonly disk: Disk;
  /** The permission bits that a new file does not get. */
  umask: number;
  readonly #changes: UndoableMap<Change[1]>;
  readonly #paths: PathWalker;
  #clock = 0;

  constructor(disk: Disk, umask: number = process.umask(), changes: UndoableMap<Change[1]> = new UndoableMap()) {
    this.disk = disk;
    this.umask = umask;
    this.#changes = changes;
    this.#paths = new PathWalker(disk, (path) => changes.get(path));
  }

  status(path: string): FileStatus | undefined {
    return this.#find(path, true)?.status;
  }

  /** Of a link itself. */
  linkStatus(path: string): FileStatus | undefined {
    return this.#find(path, false)?.status;
  }

  /** Without links. The last name need not exist. */
  realPath(path: string): string | undefined {
    const found = this.#find(path, true);
    return found && this.disk.toScript(found.path);
  }

  /** The file, if it is only in memory. */
  staged(path: string): StagedFile | undefined {
    const found = this.#find(path, true);
    return found?.staged ? (found.status as StagedFile) : undefined;
  }

  /** In bytes. */
  size(path: string): number | undefined {
    const found = this.#find(path, true);
    if (!found?.status) return undefined;
    if (!found.staged) return this.disk.status(found.path)?.size;
    return found.status.kind === 'directory' ? 4096 : bytesOfText(textOf(found.status as StagedFile)).length;
  }

  permits(path: string, access: Access): boolean {
    const found = this.#find(path, true);
    return found !== undefined && this.#permits(found, access);
  }

  /** Nothing for what is no readable regular file, or the null device. */
  read(path: string): string | undefined {
    if (path === NULL_DEVICE) return '';
    const found = this.#find(path, true);
    if (found?.status?.kind !== 'file') return undefined;
    if (!found.staged) return this.disk.read(found.path);
    return this.#permits(found, 'read') ? textOf(found.status as StagedFile) : undefined;
  }

  /** In no particular order, and without the two dots. */
  list(path: string): string[] | undefined {
    const found = this.#find(path, true);
    const onDisk = found?.status?.kind === 'directory' && (found.staged ? [] : this.disk.list(found.path));
    if (!found || !onDisk) return undefined;
    const names = new Set(onDisk);
    const prefix = pathFrom(found.path, '.').slice(0, -1);
    for (const [changed, file] of this.#changes.entries()) {
      if (!changed.startsWith(prefix) || changed.includes('/', prefix.length)) continue;
      if (file === REMOVED) names.delete(changed.slice(prefix.length));
      else names.add(changed.slice(prefix.length));
    }
    return [...names];
  }

  /** Whether `write` would succeed. */
  canWrite(path: string): boolean {
    return path === NULL_DEVICE || this.#writable(path) !== undefined;
  }

  /** Whether a name can be made or removed at this path. */
  canReplace(path: string): boolean {
    return this.#replaceable(path) !== undefined;
  }

  /** Like each change below, it returns whether it could be made. `mode` is for a new file, before the umask. */
  write(path: string, content: string | DeferredContent, mode = 0o666): boolean {
    if (path === NULL_DEVICE) return true;
    const found = this.#writable(path);
    return this.#stage(found, { kind: 'file', content, mode: found?.status?.mode ?? mode & ~this.umask });
  }

  append(path: string, text: string): boolean {
    return this.canWrite(path) && this.write(path, (this.read(path) ?? '') + text);
  }

  /** Its parent must exist, and it must not. */
  makeDirectory(path: string): boolean {
    const found = this.#replaceable(path);
    return !found?.status && this.#stage(found, { kind: 'directory', mode: 0o777 & ~this.umask });
  }

  /** Makes a symbolic link where nothing is. */
  link(path: string, target: string): boolean {
    const found = this.#replaceable(path);
    return !found?.status && this.#stage(found, { kind: 'link', mode: 0o777, target });
  }

  /** A directory goes with all that is in it. */
  remove(path: string): boolean {
    const found = this.#replaceable(path);
    if (!found?.status) return false;
    if (found.status.kind === 'directory') {
      const inside = [...this.#changes.entries()].filter(([changed]) => changed.startsWith(`${found.path}/`));
      for (const [changed] of inside) this.#set(changed, undefined);
    }
    this.#set(found.path, REMOVED);
    return true;
  }

  /** Not of a directory on the disk, nor of a device. */
  setMode(path: string, mode: number): boolean {
    const found = this.#find(path, true);
    const file = this.#inMemory(found);
    return file !== undefined && this.#stage(found, { ...file, mode }, file.modified);
  }

  /** Sets the time of what `setMode` can change, or makes an empty file. */
  touch(path: string): boolean {
    const found = this.#find(path, true);
    if (!found?.status) return this.write(path, '') && this.touch(path);
    const file = this.#permits(found, 'write') ? this.#inMemory(found) : undefined;
    return file !== undefined && this.#stage(found, { ...file, touched: true });
  }

  /** Moves a regular file or a link, with its mode and time, to where no directory is. */
  rename(from: string, to: string): boolean {
    const source = this.#replaceable(from);
    const target = this.#replaceable(to);
    if (source?.status?.kind === 'directory' || target?.status?.kind === 'directory') return false;
    const file = this.#inMemory(source);
    if (!source || !target || !file || to.endsWith('/')) return false;
    this.#set(source.path, REMOVED);
    return this.#stage(target, file, file.modified);
  }

  /** Takes back what a step has changed if it throws. */
  allOrNothing<T>(step: () => T): T {
    const mark = this.#changes.mark();
    try {
      return step();
    } catch (thrown) {
      this.#changes.rollBack(mark);
      this.#paths.forget();
      throw thrown;
    }
  }

  /** What differs from the disk. A directory comes before what is in it, and replaces whatever the disk has there. */
  changes(): Change[] {
    return [...this.#changes.entries()].sort(([first], [second]) => (first < second ? -1 : 1));
  }

  /** Call once these changes are on the disk, or something else has changed the disk. */
  saved(changes: readonly Change[]): void {
    for (const [path] of changes) this.#set(path, undefined);
    this.disk.forget();
  }

  checkpoint(): void {
    this.#changes.checkpoint();
  }

  /** A copy of the changes as they were at the last checkpoint, over the same disk. */
  atCheckpoint(): StagedFiles {
    return new StagedFiles(this.disk, this.umask, this.#changes.atCheckpoint());
  }

  #stage(found: Found | undefined, file: Omit<StagedFile, 'modified' | 'identity'>, modified = this.#now()): boolean {
    if (!found) return false;
    const { kind, mode, content = '', target, touched } = file;
    this.#set(found.path, { kind, mode, content, target, touched, modified, identity: found.path });
    return true;
  }

  /** The file as it would be staged. Deferred content stays deferred. */
  #inMemory(found: Found | undefined): StagedFile | undefined {
    if (!found?.status) return undefined;
    if (found.staged) return found.status as StagedFile;
    if (found.status.kind === 'link') return { ...found.status, kind: 'link' };
    const content = found.status.kind === 'file' ? this.disk.read(found.path) : undefined;
    return content === undefined ? undefined : { ...found.status, kind: 'file', content };
  }

  /** Each change is later than the one before. */
  #now(): number {
    this.#clock = Math.max(Date.now(), this.#clock + 0.001);
    return this.#clock;
  }

  #permits({ path, status, staged }: Found, access: Access): boolean {
    if (!status) return false;
    if (!staged) return this.disk.permits(path, access);
    if (access === 'execute') return (status.mode & 0o100) !== 0;
    return IS_ROOT || (status.mode & (access === 'read' ? 0o400 : 0o200)) !== 0;
  }

  #writable(path: string): Found | undefined {
    const found = this.#find(path, true);
    if (!found?.parent || path.endsWith('/')) return undefined;
    if (!found.status) return this.#permits(found.parent, 'write') ? found : undefined;
    return found.status.kind === 'file' && this.#permits(found, 'write') ? found : undefined;
  }

  #replaceable(path: string): Found | undefined {
    const found = this.#find(path, false);
    return found?.parent && this.#permits(found.parent, 'write') ? found : undefined;
  }

  #find(path: string, followLast: boolean): Found | undefined {
    return this.#paths.find(path, followLast);
  }

  #set(path: string, change: Change[1] | undefined): void {
    this.#changes.set(path, change);
    this.#paths.noteChange(path);
  }
}
