import fs from 'node:fs';
import { systemErrorCode } from './diagnostics.ts';
import { Draft } from './draft.ts';
import * as files from './files.ts';
import { Journal } from './journal.ts';
import { dirname, onWindows, resolve } from './paths.ts';
import { onInterrupt } from './signals.ts';

const BLOCK_BYTES = 1 << 20;

function sameContent(first: string, second: string): boolean {
  if (files.lstat(first)?.size !== files.lstat(second)?.size) return false;
  const sides = [first, second].map((path) => ({
    file: fs.openSync(path, 'r'),
    block: Buffer.allocUnsafe(BLOCK_BYTES),
  }));
  try {
    for (;;) {
      const [a, b] = sides.map(({ file, block }) => block.subarray(0, fs.readSync(file, block))) as [Buffer, Buffer];
      if (!a.equals(b)) return false;
      if (a.length === 0) return true;
    }
  } finally {
    for (const { file } of sides) fs.closeSync(file);
  }
}

/**
 * Writes into a build directory. Each change takes effect at once, an unchanged file keeps its modification time, and
 * all changes are undone unless the run commits. Paths are absolute, or relative to the build directory.
 */
export class Outputs {
  isCommitted = false;
  readonly #buildDir: string;
  readonly #journal: Journal;
  readonly #written = new Set<string>();
  /** The mode and times of each file of which only those have changed. */
  readonly #attributes = new Map<string, fs.Stats>();

  constructor(buildDir: string) {
    this.#buildDir = buildDir;
    this.#journal = new Journal(buildDir);
  }

  #claim(name: string): string {
    const path = resolve(this.#buildDir, name);
    this.#written.add(path);
    return path;
  }

  /** Whether this run has written it, or found it as it would have written it. */
  has(name: string): boolean {
    return this.#written.has(resolve(this.#buildDir, name));
  }

  #keepAttributes(path: string): void {
    const status = files.stat(path);
    if (status && !this.#attributes.has(path) && !this.#journal.hasNoted(path)) this.#attributes.set(path, status);
  }

  /** Gives a file that exists the present time. */
  touch(name: string): void {
    const path = resolve(this.#buildDir, name);
    this.#keepAttributes(path);
    files.touch(path);
  }

  /** Returns whether the content changed. */
  write(name: string, content: string | Uint8Array, mode?: number): boolean {
    const path = this.#claim(name);
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const old = files.lstat(path);
    if (old?.isFile() && old.size === bytes.length && files.readBytes(path)?.equals(bytes)) {
      if (mode !== undefined && (old.mode & 0o7777) !== mode) {
        this.#keepAttributes(path);
        files.setMode(path, mode);
      }
      return false;
    }
    const rewritten = this.#journal.keptFor(path) !== undefined;
    this.#journal.keep(path);
    files.writeFileAtomically(path, bytes, mode);
    if (rewritten) this.#restoreIfSame(path);
    return true;
  }

  /** A file that ends up as it was before this run gets its old modification time back. */
  #restoreIfSame(path: string): void {
    const backup = this.#journal.keptFor(path);
    const [now, before] = [files.lstat(path), backup ? files.lstat(backup) : undefined];
    if (!backup || !now?.isFile() || now.mode !== before?.mode || !sameContent(path, backup)) return;
    files.remove(`${path}~`);
    files.keepAs(backup, `${path}~`);
    files.rename(`${path}~`, path);
  }

  /** For a file too large to hold in memory: `produce` emits it piece by piece. Returns whether it changed. */
  async stream(name: string, produce: (emit: (text: string) => void) => void | Promise<void>): Promise<boolean> {
    const path = this.#claim(name);
    const draft = new Draft(path, `${path}~`);
    const withdraw = onInterrupt(() => draft.discard());
    try {
      await produce((text) => draft.append(text));
      if (!draft.finish()) return false;
      this.#journal.keep(path);
      files.rename(`${path}~`, path);
      return true;
    } finally {
      withdraw();
      draft.discard();
    }
  }

  /** A symbolic link. Where Windows refuses one, a junction or a copy stands in, or for a missing file nothing. */
  link(name: string, target: string): void {
    const path = this.#claim(name);
    if (files.readLink(path) === target) return;
    const source = resolve(dirname(path), target);
    if (onWindows && files.isFile(source)) {
      this.write(path, fs.readFileSync(source));
      return;
    }
    this.remove(path);
    files.makeDirectory(dirname(path));
    try {
      fs.symlinkSync(onWindows ? source : target, path, files.exists(source) ? 'junction' : 'file');
    } catch (error) {
      if (!['EPERM', 'ENOTSUP', 'EISDIR'].includes(systemErrorCode(error) ?? '')) throw error;
      if (files.exists(source)) fs.cpSync(source, path, { recursive: true });
    }
  }

  remove(name: string): void {
    const path = resolve(this.#buildDir, name);
    this.#journal.keep(path);
    files.remove(path);
  }

  /** Lets another program write these files, and keeps the modification time of each that comes out the same. */
  async writtenBy<T>(names: readonly string[], action: () => Promise<T>): Promise<T> {
    const paths = names.map((name) => this.#claim(name));
    for (const path of paths) {
      const backup = this.#journal.keep(path);
      if (!backup || !files.isFile(backup)) continue;
      // The program may write in place, which must not reach the kept file.
      try {
        fs.cpSync(files.isFile(path) ? path : backup, `${path}~`, { preserveTimestamps: true });
      } catch (error) {
        files.remove(`${path}~`);
        throw error;
      }
      files.rename(`${path}~`, path);
    }
    const result = await action();
    for (const path of paths) this.#restoreIfSame(path);
    return result;
  }

  commit(): void {
    this.#journal.commit();
    this.isCommitted = true;
    this.#attributes.clear();
  }

  rollBack(): void {
    this.#journal.rollBack();
    for (const [path, { mode, atime, mtimeMs }] of this.#attributes) {
      const now = files.stat(path);
      if (now && now.mode !== mode) files.setMode(path, mode & 0o7777);
      if (now && now.mtimeMs !== mtimeMs) fs.utimesSync(path, atime, mtimeMs / 1000);
    }
    this.#attributes.clear();
  }
}
