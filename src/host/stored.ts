/** Versioned JSON files in a build directory. */
import { fail } from './diagnostics.ts';
import { readBytes } from './files.ts';
import type { Outputs } from './outputs.ts';
import { join } from './paths.ts';

export interface StoredFile<T> {
  write(outputs: Outputs, data: T): void;
  readIfPresent(buildDir: string): T | undefined;
  read(buildDir: string): T;
}

/** Declares `meson-private/tsconfigure-<name>.json`, in the format of this `version`. */
export function storedFile<T>(name: string, version: number): StoredFile<T> {
  const location = `meson-private/tsconfigure-${name}.json`;
  const readIfPresent = (buildDir: string): T | undefined => {
    const path = join(buildDir, location);
    const bytes = readBytes(path);
    if (!bytes) return undefined;
    let stored: { version?: unknown; data: T } | null = null;
    try {
      stored = JSON.parse(bytes.toString());
    } catch {
      // Reported below, as damage.
    }
    if (typeof stored?.version !== 'number') fail(`${path} is damaged`, { remedy: 'Configure this directory again.' });
    if (stored.version !== version) {
      fail(`${path} has format ${stored.version}, and this tsconfigure reads format ${version}`, {
        remedy: 'Upgrade tsconfigure, or configure this directory again.',
      });
    }
    return stored.data;
  };
  return {
    write: (outputs, data) => void outputs.write(location, JSON.stringify({ version, data })),
    readIfPresent,
    read: (buildDir) =>
      readIfPresent(buildDir) ??
      fail(`${buildDir} is not a build directory that tsconfigure has configured`, {
        remedy: 'Configure it first, or name another with --build-dir.',
      }),
  };
}
