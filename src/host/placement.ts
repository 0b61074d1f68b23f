/** The file operations that only installing needs. */
import fs from 'node:fs';
import { writing } from './diagnostics.ts';
import { lstat, stat } from './files.ts';
import { dirname } from './paths.ts';

/** The kind and attributes of a path, or nothing when there is none. */
export function inspect(path: string, links: 'follow' | 'keep') {
  const stats = links === 'follow' ? stat(path) : lstat(path);
  if (!stats) return undefined;
  const kind = stats.isFile()
    ? 'file'
    : stats.isDirectory()
      ? 'directory'
      : stats.isSymbolicLink()
        ? 'symlink'
        : 'other';
  return { kind, mode: stats.mode & 0o7777, modified: stats.mtimeMs } as const;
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

/** Unlike `listDirectory`, fails on a directory that cannot be read: its files must not go missing in silence. */
export function namesIn(directory: string): string[] {
  return fs.readdirSync(directory).sort();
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
      write: (offset, bytes) => void writing(path, () => fs.writeSync(descriptor, bytes, 0, bytes.length, offset)),
    });
  } finally {
    fs.closeSync(descriptor);
  }
}
