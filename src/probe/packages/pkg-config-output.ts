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

/** The package whose `Requires` names one that was not found. */
export function requirerOf(missing: string, stderr: string): string | undefined {
  const lines = [...stderr.matchAll(/^Package '([^']+)', required by '([^']+)', not found/gm)];
  return lines.find(([, name]) => name === missing)?.[2];
}

/** In pkgconf's words, and in pkg-config's. */
const MISMATCHES = [
  /'(?<name>[^']+)' has version '(?<installed>.*)', required version is '(?<needed>.*)'/,
  /'(?<name>[^' ]+) (?<needed>[^']+)' but version of .+ is (?<installed>\S+)/,
];

export function versionMismatchIn(stderr: string): Record<'name' | 'installed' | 'needed', string> | undefined {
  const groups = MISMATCHES.map((pattern) => pattern.exec(stderr)?.groups).find(Boolean);
  const { name = '', installed = '', needed = '' } = groups ?? {};
  return groups && { name, installed, needed };
}

/** Its advice on the search path is the same whatever the cause. */
export const withoutPathAdvice = (stderr: string): string =>
  stderr.replace(/^Perhaps you should add the directory .*\n.*PKG_CONFIG_PATH.*\n?/gm, '').trim();
