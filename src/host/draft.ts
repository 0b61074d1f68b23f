import fs from 'node:fs';
import { fail, writing } from './diagnostics.ts';
import { lstat, makeDirectory, remove } from './files.ts';
import { dirname } from './paths.ts';

const BLOCK_CHARACTERS = 1 << 16;

/** The next content of a file, in a temporary one. Nothing is written as long as it equals the old content. */
export class Draft {
  readonly #path: string;
  readonly #temporary: string;
  /** Open while all so far equals the start of the old file. */
  #old: number | undefined;
  #new: number | undefined;
  #pending = '';
  #length = 0;

  constructor(path: string, temporary: string) {
    this.#path = path;
    this.#temporary = temporary;
    if (lstat(path)?.isFile()) this.#old = fs.openSync(path, 'r');
  }

  append(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= BLOCK_CHARACTERS) this.#flush();
  }

  /** Returns whether the content differs, and then the temporary file is complete. */
  finish(): boolean {
    this.#flush();
    const differs = this.#old === undefined || fs.fstatSync(this.#old).size !== this.#length;
    if (differs) this.#diverge();
    // A network file system may tell of a full disk only now.
    writing(this.#path, () => this.#close());
    return differs;
  }

  discard(): void {
    this.#close();
    if (lstat(this.#temporary)) remove(this.#temporary);
  }

  #flush(): void {
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    if (!this.#readOld(this.#length, bytes.length)?.equals(bytes)) this.#write(this.#diverge(), bytes);
    this.#length += bytes.length;
  }

  #write(file: number, bytes: Buffer): void {
    writing(this.#path, () => fs.writeFileSync(file, bytes));
  }

  #readOld(position: number, length: number): Buffer | undefined {
    if (this.#old === undefined) return undefined;
    const block = Buffer.allocUnsafe(length);
    return block.subarray(0, fs.readSync(this.#old, block, 0, length, position));
  }

  /** Starts the temporary file, with what was equal so far. */
  #diverge(): number {
    if (this.#new !== undefined) return this.#new;
    makeDirectory(dirname(this.#path));
    const file = fs.openSync(this.#temporary, 'w');
    this.#new = file;
    for (let copied = 0; copied < this.#length; ) {
      const block = this.#readOld(copied, Math.min(BLOCK_CHARACTERS, this.#length - copied));
      if (!block?.length) fail(`${this.#path} was changed while it was being replaced`, { remedy: 'Configure again.' });
      this.#write(file, block);
      copied += block.length;
    }
    if (this.#old !== undefined) fs.closeSync(this.#old);
    this.#old = undefined;
    return file;
  }

  #close(): void {
    const open = [this.#old, this.#new];
    this.#old = undefined;
    this.#new = undefined;
    for (const file of open) if (file !== undefined) fs.closeSync(file);
  }
}
