/** Path arithmetic. Results use forward slashes on every platform, as Ninja, compilers and Meson scripts expect. */
import { homedir } from 'node:os';
import path from 'node:path';

export const onWindows: boolean = process.platform === 'win32';

export const forwardSlashes = (text: string): string => (onWindows ? text.replaceAll('\\', '/') : text);

/** What normalising would change: an empty, `.` or `..` step, or on Windows a backslash or a lone drive. */
const IRREGULAR = /^\.{0,2}$|^\.\.?\/|\/\.{0,2}(?:\/|$)|[\\:]/;

export function join(...parts: string[]): string {
  const joined = parts.join('/');
  return parts[0] !== '' && !IRREGULAR.test(joined) ? joined : forwardSlashes(path.join(...parts));
}

export const resolve = (...parts: string[]): string => forwardSlashes(path.resolve(...parts));
export const normalize = (text: string): string => forwardSlashes(path.normalize(text));
export const dirname = (text: string): string => forwardSlashes(path.dirname(text));
/** Empty when the two are the same. */
export const relative = (from: string, to: string): string => forwardSlashes(path.relative(from, to));
export const { basename, extname, isAbsolute } = path;

/** Shells leave the tilde of `--flag=~/path` alone. */
export const expandHome = (text: string): string => text.replace(/^~(?=\/|$)/, () => forwardSlashes(homedir()));

/** Whether `inner` is `outer` or lies below it, by name alone. */
export function isInside(outer: string, inner: string): boolean {
  const way = relative(outer, inner);
  return way !== '..' && !way.startsWith('../') && !isAbsolute(way);
}

/** Meson's `/`: an absolute part starts afresh, and nothing is normalised. */
export function joinVerbatim(...parts: readonly string[]): string {
  let joined = '';
  for (const part of parts) {
    if (joined === '' || isAbsolute(part)) joined = part;
    else joined += joined.endsWith('/') ? part : `/${part}`;
  }
  return joined.replaceAll('\\', '/');
}
