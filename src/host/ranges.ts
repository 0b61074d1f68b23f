import fs from 'node:fs';

/** Returns fewer bytes than asked for at the end of the file. */
export type ReadRange = (offset: number, length: number) => Buffer;

/** Random access to a large file. Gives nothing if the file cannot be read, or if `use` trips over its content. */
export function withRanges<T>(path: string, use: (read: ReadRange) => T): T | undefined {
  let descriptor: number | undefined;
  try {
    const file = fs.openSync(path, 'r');
    descriptor = file;
    return use((offset, length) => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, fs.readSync(file, bytes, 0, length, offset));
    });
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
