/** Plain file access. A configure run reads through `Inputs` and writes through `Outputs` instead. */
import fs from 'node:fs';
import os from 'node:os';
import { fail, naming, systemErrorCode, writing } from './diagnostics.ts';
import { LIMITS } from './limits.ts';
import { dirname, forwardSlashes, join, onWindows } from './paths.ts';
import { onInterrupt } from './signals.ts';
import { decodeText } from './text.ts';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG']);

function unlessAbsent<T>(action: () => T, alsoAbsent?: string): T | undefined {
  try {
    return action();
  } catch (error) {
    const code = systemErrorCode(error);
    if (code && (ABSENT.has(code) || code === alsoAbsent)) return undefined;
    throw error;
  }
}

const QUIETLY = { throwIfNoEntry: false } as const;

/** Follows links. */
export function stat(path: string): fs.Stats | undefined {
  return path.includes('\0') ? undefined : unlessAbsent(() => fs.statSync(path, QUIETLY), 'EACCES');
}

export function lstat(path: string): fs.Stats | undefined {
  return path.includes('\0') ? undefined : unlessAbsent(() => fs.lstatSync(path, QUIETLY), 'EACCES');
}

export const exists = (path: string): boolean => fs.existsSync(path);
export const isFile = (path: string): boolean => stat(path)?.isFile() ?? false;
export const isDirectory = (path: string): boolean => stat(path)?.isDirectory() ?? false;

export function isExecutable(path: string): boolean {
  const status = stat(path);
  return status?.isFile() === true && (onWindows || (status.mode & 0o111) !== 0);
}

function isAccessible(path: string, mode: number): boolean {
  try {
    fs.accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

export const isReadable = (path: string): boolean => isAccessible(path, fs.constants.R_OK);
export const mayExecute = (path: string): boolean => isAccessible(path, fs.constants.X_OK);
export const isWritable = (path: string): boolean => isAccessible(path, fs.constants.W_OK);

export function readBytes(path: string): Buffer | undefined {
  return unlessAbsent(() => fs.readFileSync(path), 'EISDIR');
}

/** At most the first `length` bytes. */
export function readStart(path: string, length: number): Buffer | undefined {
  return unlessAbsent(() => {
    const descriptor = fs.openSync(path, 'r');
    try {
      const buffer = Buffer.allocUnsafe(length);
      return buffer.subarray(0, fs.readSync(descriptor, buffer));
    } finally {
      fs.closeSync(descriptor);
    }
  }, 'EISDIR');
}

/** Whether the file holds one of these texts. It is read in pieces, since memory makes each later `fork` slower. */
export function holdsText(path: string, texts: readonly string[]): boolean {
  const overlap = Math.max(...texts.map((text) => Buffer.byteLength(text)));
  const search = (descriptor: number): boolean => {
    const buffer = Buffer.allocUnsafe(1 << 16);
    for (let position = 0; ; position += buffer.length - overlap) {
      const piece = buffer.subarray(0, fs.readSync(descriptor, buffer, 0, buffer.length, position));
      if (texts.some((text) => piece.includes(text))) return true;
      if (piece.length < buffer.length) return false;
    }
  };
  const found = unlessAbsent(() => {
    const descriptor = fs.openSync(path, 'r');
    try {
      return search(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }, 'EISDIR');
  return found === true;
}

/** A file that people edit, decoded, with `\n` line ends. */
export function readText(path: string): string | undefined {
  const status = stat(path);
  if (!status?.isFile()) return undefined;
  if (status.size > LIMITS.inputFileBytes) {
    fail(`${path} has ${status.size} bytes, and the limit for an input file is ${LIMITS.inputFileBytes}`, {
      remedy: 'Check that it is the right file, or split it.',
    });
  }
  return decodeText(fs.readFileSync(path), path);
}

const entriesOf = (path: string): fs.Dirent[] =>
  unlessAbsent(() => fs.readdirSync(path, { withFileTypes: true }), 'EACCES') ?? [];

/** Sorted by name; empty when there is no such directory. */
export function listDirectory(path: string): fs.Dirent[] {
  return entriesOf(path).sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The names of a directory's regular files, which leaves out links to such. */
export function regularFilesIn(path: string): Set<string> {
  const names = new Set<string>();
  for (const entry of entriesOf(path)) if (entry.isFile()) names.add(entry.name);
  return names;
}

/** The path with its links resolved, or unchanged when it does not exist. */
export function realPath(path: string): string {
  return forwardSlashes(unlessAbsent(() => fs.realpathSync.native(path)) ?? path);
}

export function readLink(path: string): string | undefined {
  return unlessAbsent(() => fs.readlinkSync(path), 'EINVAL');
}

/** With its parents. Node's own `recursive` never returns where a file system answers ENOENT, as /proc does. */
export function makeDirectory(path: string): void {
  if (isDirectory(path)) return;
  const parent = dirname(path);
  if (parent !== path && !exists(parent)) makeDirectory(parent);
  try {
    fs.mkdirSync(path);
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!isDirectory(path)) throw error;
  }
}

/** By temporary directory: the function that withdraws its removal on a signal. */
const temporaries = new Map<string, () => void>();

/** Until it is removed otherwise. */
export function removeOnInterrupt(path: string): void {
  if (!temporaries.has(path))
    temporaries.set(
      path,
      onInterrupt(() => remove(path)),
    );
}

/** The caller removes it. */
export function makeTemporaryDirectory(parent: string = os.tmpdir()): string {
  makeDirectory(parent);
  const path = forwardSlashes(fs.mkdtempSync(join(parent, 'tsconfigure-')));
  removeOnInterrupt(path);
  return path;
}

/** A part of a file could be taken for the whole, so none is left. */
function writeWhole(path: string, content: string | Uint8Array): void {
  try {
    fs.writeFileSync(path, content);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === 'write' && lstat(path)?.isFile()) fs.rmSync(path);
    throw naming(error, path);
  }
}

/** Makes the parent directory when it is missing. */
export function writeFile(path: string, content: string | Uint8Array, mode?: number): void {
  try {
    writeWhole(path, content);
  } catch (error) {
    if (systemErrorCode(error) !== 'ENOENT') throw error;
    makeDirectory(dirname(path));
    writeWhole(path, content);
  }
  if (mode !== undefined) fs.chmodSync(path, mode);
}

/** A device, a pipe, or a name for an open descriptor: it can be written to, but must not be replaced. */
function isStream(path: string): boolean {
  if (/^\/dev\/(stdout$|stderr$|fd\/)/.test(path)) return true;
  const status = stat(path);
  return status !== undefined && !status.isFile() && !status.isDirectory();
}

/** Readers see the old content or the new, never a part. */
export function writeFileAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  if (isStream(path)) {
    writing(path, () => fs.writeFileSync(path, content));
    return;
  }
  const temporary = `${path}.${process.pid}~`;
  try {
    writeFile(temporary, content, mode);
    fs.renameSync(temporary, path);
  } catch (error) {
    if (lstat(temporary)) remove(temporary);
    throw error;
  }
}

export function appendFile(path: string, content: string): void {
  writing(path, () => fs.appendFileSync(path, content));
}

/** A file, link or whole directory; an absent one is fine. */
export function remove(path: string): void {
  fs.rmSync(path, { recursive: true, force: true });
  temporaries.get(path)?.();
  temporaries.delete(path);
}

/** Leaves a directory that holds anything, and an absent one. */
export function removeIfEmpty(path: string): void {
  unlessAbsent(() => fs.rmdirSync(path), 'ENOTEMPTY');
}

export function rename(from: string, to: string): void {
  fs.renameSync(from, to);
}

export function copyFile(from: string, to: string): void {
  fs.copyFileSync(from, to);
}

/** Node sets a time only to the microsecond. It is rounded up, since Ninja remakes an output older than its input. */
export function copyTimes(from: string, to: string): void {
  const { atime, mtimeMs } = fs.statSync(from);
  fs.utimesSync(to, atime, (mtimeMs % 1000 === 0 ? mtimeMs : mtimeMs + 0.002) / 1000);
}

export function setMode(path: string, mode: number): void {
  fs.chmodSync(path, mode);
}

/**
 * Sets the modification time, making an empty file if there is none. The clock drops fractions of a millisecond and
 * file systems keep them, so the default is the next millisecond: later than whatever was written just before.
 */
export function touch(path: string, time: Date = new Date(Date.now() + 1)): void {
  if (!exists(path)) writeFile(path, '');
  fs.utimesSync(path, time, time);
}

/** Gives a file a second name, which keeps its time to the nanosecond. What cannot have two names is moved there. */
export function keepAs(path: string, second: string): void {
  try {
    if (lstat(path)?.isFile()) return void fs.linkSync(path, second);
  } catch (error) {
    if (systemErrorCode(error) === 'ENOSPC') throw error;
  }
  fs.renameSync(path, second);
}
