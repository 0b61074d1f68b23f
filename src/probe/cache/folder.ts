/** The cache on disk: a folder of files that are each written whole and carry their own checksum. */
import { homedir } from 'node:os';
import { systemErrorCode } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { listDirectory, readBytes, remove, stat, touch, writeFileAtomically } from '../../host/files.ts';
import { isAbsolute, join, onWindows, resolve } from '../../host/paths.ts';
import { digestOf, type Stamp } from './stamps.ts';

export const CACHE_FORMAT = 2;
/** Format 1 has the same layout, but its answers do not list all that they rest on. Its files are shown, and never used. */
const READABLE_FORMATS = [1, CACHE_FORMAT];
const DEFAULT_LIMIT_MEGABYTES = 64;
const OWN_FILE = /^probes-[\w-]+\.cache(?:\.\d+~)?$/;

/** Many answers rest on the same inputs, so a file lists each stamp and each set of stamps once. */
export interface CacheFile {
  readonly label: string;
  readonly stamps: readonly Stamp[];
  readonly sets: readonly (readonly number[])[];
  /** Least recently used first. */
  readonly entries: readonly (readonly [key: string, sets: readonly number[], value: unknown])[];
}

export function cacheDirectory(env: Environment): string {
  if (env.TSCONFIGURE_CACHE_DIR) return resolve(env.TSCONFIGURE_CACHE_DIR);
  if (env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME)) return join(env.XDG_CACHE_HOME, 'tsconfigure');
  if (onWindows && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, 'tsconfigure/cache');
  return join(env.HOME || homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'tsconfigure');
}

export function cacheLimitBytes(env: Environment): number {
  const megabytes = Number(env.TSCONFIGURE_CACHE_SIZE);
  return (megabytes > 0 ? megabytes : DEFAULT_LIMIT_MEGABYTES) * 2 ** 20;
}

/** A cache that cannot be read or written makes a run slower, and never makes it fail. */
export function ignoringSystemErrors<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
    return undefined;
  }
}

const heading = (format: number, body: string | Buffer): string =>
  `tsconfigure probe cache ${format} ${digestOf(body)}`;

/** Nothing if the file is absent, damaged or of an unknown format. */
export function readCacheFile(path: string): (CacheFile & { readonly format: number }) | undefined {
  const bytes = ignoringSystemErrors(() => readBytes(path));
  if (!bytes) return undefined;
  const lineEnd = bytes.indexOf('\n');
  const [firstLine, body] = [bytes.toString('utf8', 0, lineEnd), bytes.subarray(lineEnd + 1)];
  const format = Number(firstLine.split(' ')[3]);
  if (!READABLE_FORMATS.includes(format) || firstLine !== heading(format, body)) return undefined;
  return { format, ...JSON.parse(body.toString()) };
}

export function writeCacheFile(path: string, file: CacheFile): void {
  const body = JSON.stringify(file);
  writeFileAtomically(path, `${heading(CACHE_FORMAT, body)}\n${body}`);
}

export function markUsed(path: string): void {
  if (stat(path)) touch(path);
}

/** Most recently used first. Other files in the folder are not ours, and are never listed or removed. */
export function listCacheFiles(directory: string): { path: string; bytes: number; usedAt: number }[] {
  return listDirectory(directory)
    .filter(({ name }) => OWN_FILE.test(name))
    .flatMap(({ name }) => {
      const path = join(directory, name);
      const status = stat(path);
      return status ? [{ path, bytes: status.size, usedAt: status.mtimeMs }] : [];
    })
    .sort((a, b) => b.usedAt - a.usedAt);
}

export function trimCache(directory: string, limitBytes: number): void {
  let total = 0;
  for (const { path, bytes } of listCacheFiles(directory)) {
    total += bytes;
    if (total > limitBytes) remove(path);
  }
}
