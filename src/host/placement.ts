import * as fs from 'node:fs';
import { dirname } from 'node:path';

/** The file operations of installing. Each throws Node's own error. */
export interface Entry {
  readonly kind: 'file' | 'directory' | 'symlink' | 'other';
  readonly mode: number;
  readonly uid: number;
  readonly modified: number;
}

export function inspect(path: string, links: 'follow' | 'keep'): Entry | undefined {
  let stats: fs.Stats;
  try {
    stats = links === 'follow' ? fs.statSync(path) : fs.lstatSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
  const kind = stats.isFile()
    ? 'file'
    : stats.isDirectory()
      ? 'directory'
      : stats.isSymbolicLink()
        ? 'symlink'
        : 'other';
  return { kind, mode: stats.mode & 0o7777, uid: stats.uid, modified: stats.mtimeMs };
}

/** Makes a directory and its missing parents, and returns those it made, outermost first. */
export function makeDirectories(path: string): string[] {
  if (inspect(path, 'follow')?.kind === 'directory' || dirname(path) === path) return [];
  const parents = makeDirectories(dirname(path));
  fs.mkdirSync(path);
  return [...parents, path];
}

/** The old file is unlinked first: it may be a running program. The copy stays writable until its mode is set. */
export function replaceWithCopy(source: string, destination: string): void {
  fs.rmSync(destination, { force: true });
  fs.copyFileSync(source, destination, fs.constants.COPYFILE_FICLONE);
  const { mode, atimeMs, mtimeMs } = fs.statSync(source);
  if ((mode & 0o200) === 0) fs.chmodSync(destination, mode | 0o200);
  fs.utimesSync(destination, atimeMs / 1000, mtimeMs / 1000);
}

export function replaceWithSymlink(pointingTo: string, path: string): void {
  fs.rmSync(path, { force: true });
  fs.symlinkSync(pointingTo, path);
}

export function symlinkText(path: string): string {
  return fs.readlinkSync(path);
}

export function namesIn(directory: string): string[] {
  return fs.readdirSync(directory).sort();
}

export function setPermissions(path: string, mode: number): void {
  fs.chmodSync(path, mode);
}

/** An id of -1 is left as it is. */
export function setOwner(path: string, uid: number, gid: number): void {
  fs.lchownSync(path, uid, gid);
}

/** A directory goes only if it is empty. */
export function removeEntry(path: string): void {
  if (inspect(path, 'keep')?.kind === 'directory') fs.rmdirSync(path);
  else fs.unlinkSync(path);
}

/** Random access to a file, so that a program of hundreds of megabytes is not read whole. */
export interface ByteAccess {
  read(offset: number, length: number): Buffer;
  write(offset: number, bytes: Buffer): void;
}

export function patchFile<T>(path: string, edit: (file: ByteAccess) => T): T {
  const descriptor = fs.openSync(path, 'r+');
  try {
    const { size } = fs.fstatSync(descriptor);
    return edit({
      read(offset, length) {
        const bytes = Buffer.alloc(Math.max(0, Math.min(length, size - offset)));
        return bytes.subarray(0, bytes.length && fs.readSync(descriptor, bytes, 0, bytes.length, offset));
      },
      write: (offset, bytes) => void fs.writeSync(descriptor, bytes, 0, bytes.length, offset),
    });
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A log that is on disk line by line, so that it is complete up to a crash. */
export function openLog(
  path: string,
  mode: 'replace' | 'append' = 'replace',
): { write(text: string): void; close(): void } {
  makeDirectories(dirname(path));
  // A log that an earlier run left under sudo cannot be opened, but can be replaced.
  if (mode === 'replace') fs.rmSync(path, { force: true });
  const descriptor = fs.openSync(path, 'a');
  return { write: (text) => fs.writeFileSync(descriptor, text), close: () => fs.closeSync(descriptor) };
}
