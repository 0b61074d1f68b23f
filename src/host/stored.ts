/** Versioned JSON files in a build directory. */
import { hash } from 'node:crypto';
import { type Diagnostic, DiagnosticError, fail } from './diagnostics.ts';
import { readBytes } from './files.ts';
import type { Outputs } from './outputs.ts';
import { join } from './paths.ts';

export interface StoredFile<T> {
  write(outputs: Outputs, data: T): void;
  readIfPresent(buildDir: string): T | undefined;
  read(buildDir: string): T;
}

/** By format: the function that turns its data into that of the next. Each declares the type that it takes. */
type Migrations = Readonly<Record<number, (data: never) => object>>;

const digestOf = (json: string): string => hash('sha1', json, 'base64url');
const damaged = (path: string): Diagnostic => ({
  message: `${path} is damaged`,
  remedy: 'Configure this directory again.',
});

/** The last content read from each path. */
const opened = new Map<string, Buffer>();

/**
 * For an unexpected failure: a file that was read and is not as it was written is the likely cause. It is not refused
 * up front, since an edit such as a changed path may be sound.
 */
export function alteredStoredFile(): Diagnostic | undefined {
  for (const [path, bytes] of opened) {
    const { digest, data } = JSON.parse(bytes.toString());
    if (digest !== undefined && digest !== digestOf(JSON.stringify(data))) return damaged(path);
  }
  return undefined;
}

/** Declares `meson-private/tsconfigure-<name>.json`, in the format of this `version`. Reading never rewrites it. */
export function storedFile<T extends object>(
  name: string,
  version: number,
  migrations: Migrations = {},
): StoredFile<T> {
  const location = `meson-private/tsconfigure-${name}.json`;
  const readIfPresent = (buildDir: string): T | undefined => {
    const path = join(buildDir, location);
    const bytes = readBytes(path);
    if (!bytes) return undefined;
    let stored: { version?: unknown; data: object } | null = null;
    try {
      stored = JSON.parse(bytes.toString());
    } catch {
      // Reported below, as damage.
    }
    if (typeof stored?.version !== 'number') throw new DiagnosticError(damaged(path));
    const steps: Migrations[number][] = [];
    for (let format = stored.version; format !== version; format++) {
      const step = migrations[format];
      if (!step) {
        fail(`${path} has format ${stored.version}, and this tsconfigure reads format ${version}`, {
          remedy: 'Upgrade tsconfigure, or configure this directory again.',
        });
      }
      steps.push(step);
    }
    if (typeof stored.data !== 'object' || stored.data === null) throw new DiagnosticError(damaged(path));
    opened.set(path, bytes);
    return steps.reduce((data, step) => step(data as never), stored.data) as T;
  };
  return {
    write(outputs, data) {
      const json = JSON.stringify(data);
      outputs.write(location, `{"version":${version},"digest":"${digestOf(json)}","data":${json}}`);
    },
    readIfPresent,
    read: (buildDir) =>
      readIfPresent(buildDir) ??
      fail(`${buildDir} is not a build directory that tsconfigure has configured`, {
        remedy: 'Configure it first, or name another with --build-dir.',
      }),
  };
}
