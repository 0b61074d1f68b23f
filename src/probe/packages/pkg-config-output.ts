/** Reading what pkg-config prints. */
import { isUtf8 } from 'node:buffer';
import { onWindows } from '../../host/paths.ts';
import { splitWords } from '../../host/shell-words.ts';
import { decodeOutput } from '../../host/text.ts';

/** An escaped backslash, or a run of bytes beyond ASCII, each perhaps escaped. */
const ESCAPES = /\\\\|(?:\\?[\x80-\xff])+/g;

/** In flags, both tools put a backslash before each byte of a non-ASCII letter, which leaves no valid UTF-8. */
export function decodePrinted(bytes: Buffer): string {
  const letters = (run: string): string =>
    run === '\\\\' ? run : decodeOutput(Buffer.from(run.replaceAll('\\', ''), 'latin1'));
  const text = isUtf8(bytes) ? bytes.toString() : bytes.toString('latin1').replace(ESCAPES, letters);
  return text.replaceAll('\r\n', '\n');
}

/** pkg-config quotes for a POSIX shell on every system, and under MSYS2 writes `C:/` as `/c/`. */
export function printedFlags(text: string): string[] {
  const words = splitWords(text, false);
  return onWindows ? words.map((word) => word.replace(/^(-[IL])?\/(\w)\//, '$1$2:/')) : words;
}

/** The packages that a failure says it did not find. */
export function packagesNotFound(stderr: string): string[] {
  const lines = stderr.matchAll(/^Package (\S+) was not found in the pkg-config search path/gm);
  return Array.from(lines, ([, name = '']) => name);
}

/** In pkgconf's words, or pkg-config's. */
export const isVersionMismatch = (stderr: string): boolean =>
  /has version '.*', required version is|' but version of \S+ is /.test(stderr);
