/** Finds the config file with a few file look-ups, so that a run without one loads no parser. */

import { fail } from '../host/diagnostics.ts';
import { isFile, readText } from '../host/files.ts';
import { dirname, join } from '../host/paths.ts';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json', 'jsonc', 'yaml', 'yml'];

/** A package.json that only depends on tsconfigure has the same word one level down. */
function holdsSettings(manifest: string): boolean {
  const text = readText(manifest);
  if (!text?.includes('"tsconfigure"')) return false;
  try {
    return Object.hasOwn(JSON.parse(text), 'tsconfigure');
  } catch {
    // The loader reads comments, and reports any other fault with its line.
    return true;
  }
}

function configFileIn(directory: string): string | undefined {
  const manifest = join(directory, 'package.json');
  const [only, rival] = [
    ...EXTENSIONS.map((extension) => join(directory, `tsconfigure.config.${extension}`)).filter(isFile),
    ...(holdsSettings(manifest) ? [manifest] : []),
  ];
  if (rival) fail(`${only} and ${rival} are both config files`, { remedy: 'Remove one, or choose with --config.' });
  return only;
}

/**
 * Looks in the current directory, then in the source tree. It never climbs further: a config file may be code, and
 * a directory such as /tmp belongs to everyone.
 */
export function findConfigFile(cwd: string, sourceDir: string | undefined): string | undefined {
  const isSource = (directory: string) => isFile(join(directory, 'meson.build'));
  const source = sourceDir ?? [cwd, dirname(cwd)].find(isSource);
  return configFileIn(cwd) ?? (source !== undefined && source !== cwd ? configFileIn(source) : undefined);
}
