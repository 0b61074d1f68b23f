/**
 * Files in memory that take a program's output. A compiler writes its messages a few bytes at a time, and through a pipe
 * each piece wakes this process.
 */
import { closeSync, fstatSync, openSync, readSync, statfsSync, unlinkSync } from 'node:fs';

const FOLDER = '/dev/shm';
const TMPFS = 0x01021994;
const AMPLE_BYTES = 16 << 20;

/** A program does not notice that its messages are lost, so a spool counts only with ample room before and after. */
export function spoolsHaveRoom(): boolean {
  try {
    const { type, bavail, bsize } = statfsSync(FOLDER);
    return type === TMPFS && bavail * bsize >= AMPLE_BYTES;
  } catch {
    return false;
  }
}

export class Spool {
  readonly descriptor: number;

  private constructor(descriptor: number) {
    this.descriptor = descriptor;
  }

  /** Nothing where the machine has no place for one. The file has no name, so even a killed run leaves none behind. */
  static open(): Spool | undefined {
    if (process.platform !== 'linux') return undefined;
    const path = `${FOLDER}/tsconfigure-${Math.random().toString(36).slice(2)}`;
    try {
      const descriptor = openSync(path, 'ax+', 0o600);
      unlinkSync(path);
      return new Spool(descriptor);
    } catch {
      return undefined;
    }
  }

  read(): Buffer {
    const bytes = Buffer.allocUnsafe(fstatSync(this.descriptor).size);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, 0));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
