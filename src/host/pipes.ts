/** Files that can be read only once, or only by this process. */
import { readFileSync } from 'node:fs';
import { systemErrorCode } from './diagnostics.ts';
import { stat } from './files.ts';

function descriptorNamedBy(path: string): number | undefined {
  if (path === '/dev/stdin') return 0;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** The content of a pipe, a device or one of this process's descriptors; nothing for any other path. */
export function readIfPiped(path: string): Buffer | undefined {
  const status = stat(path);
  const descriptor = descriptorNamedBy(path);
  if (!status || status.isDirectory() || (status.isFile() && descriptor === undefined)) return undefined;
  try {
    return readFileSync(path);
  } catch (error) {
    // A socket cannot be opened by name, nor can another user's pipe.
    if (descriptor === undefined || !systemErrorCode(error)) throw error;
    return readFileSync(descriptor);
  }
}
