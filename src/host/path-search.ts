import type { Environment } from './environment.ts';
import { exists, isExecutable, isFile } from './files.ts';
import { onWindows, resolve } from './paths.ts';

/** The directories of a variable such as PATH. */
export function splitSearchPath(value: string | undefined, windows: boolean = onWindows): string[] {
  const entries = (value ?? '').split(windows ? ';' : ':').filter(Boolean);
  return windows ? entries.map((entry) => entry.replaceAll('"', '')) : entries;
}

/** The file names that a command may have: on Windows, those with the extensions of PATHEXT. */
export function executableNames(name: string, env: Environment, windows: boolean = onWindows): string[] {
  if (!windows) return [name];
  const extensions = splitSearchPath((env.PATHEXT ?? '.COM;.EXE;.BAT;.CMD').toLowerCase(), true);
  const complete = extensions.some((extension) => name.toLowerCase().endsWith(extension));
  return complete ? [name] : extensions.map((extension) => name + extension);
}

/** For a POSIX shell, an empty entry of PATH is the current directory. */
function programDirectories({ PATH }: Environment, windows: boolean): string[] {
  return windows || !PATH ? splitSearchPath(PATH, windows) : PATH.split(':').map((entry) => entry || '.');
}

/** The absolute path of a command. A name with a directory in it is not searched for. */
export function findOnPath(name: string, env: Environment, windows: boolean = onWindows): string | undefined {
  const hasDirectory = name.includes('/') || (windows && name.includes('\\'));
  const names = executableNames(name, env, windows);
  for (const directory of hasDirectory ? ['.'] : programDirectories(env, windows)) {
    for (const candidate of names) {
      // Most places are empty, which takes less to see than resolving the path and asking for its mode.
      if (!hasDirectory && !directory.includes('..') && !exists(`${directory}/${candidate}`)) continue;
      const path = resolve(directory, candidate);
      if (windows ? isFile(path) : isExecutable(path)) return path;
    }
  }
  return undefined;
}
