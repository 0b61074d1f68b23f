/** Where relative paths start. A run that repeats another goes back to where that one stood. */
import { delimiter } from 'node:path';
import { systemErrorCode } from './diagnostics.ts';
import type { Environment } from './environment.ts';
import { isFile } from './files.ts';
import { forwardSlashes, isAbsolute, joinVerbatim, resolve } from './paths.ts';

let left: string | undefined;

/** Where the user stands, and so where the paths in messages start. */
export const callersDirectory = (): string => left ?? forwardSlashes(process.cwd());

/** Stays where it is if the directory is gone, or closed to this user. */
export function enterDirectory(path: string): void {
  try {
    if (path === forwardSlashes(process.cwd())) return;
    left = callersDirectory();
    process.chdir(path);
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
  }
}

/** An absolute name for the same place. Only leading dots are resolved: a later `..` may follow a link. */
export function anchorPath(path: string, cwd: string): string {
  if (path === '' || isAbsolute(path)) return path;
  const dots = /^(?:\.\.?(?:\/+|$))*/.exec(path)?.[0] ?? '';
  return dots === path ? resolve(cwd, dots) : joinVerbatim(resolve(cwd, dots), path.slice(dots.length));
}

/** The same for a list such as PATH. `$ORIGIN` is the loader's, and a list cannot hold its own separator. */
export function anchorSearchPath(list: string, cwd: string): string {
  if (cwd.includes(delimiter)) return list;
  const entries = list.split(delimiter);
  return entries.map((entry) => (/^[$"]/.test(entry) ? entry : anchorPath(entry, cwd))).join(delimiter);
}

/** Makes these lists mean the same to a program that runs in another directory. */
export function anchorVariables(env: Environment, names: readonly string[], cwd: string): Environment {
  const anchored = names.flatMap((name) => (env[name] ? [[name, anchorSearchPath(env[name], cwd)]] : []));
  return { ...env, ...Object.fromEntries(anchored) };
}

/** Likewise for the files that a command names, as in `ccache ./cc` or `sh tools/cc.sh`. */
export function anchorCommand(words: readonly string[], cwd: string): string[] {
  return words.map((word) => {
    const path = /[\\/]/.test(word) ? anchorPath(word, cwd) : word;
    return path !== word && isFile(path) ? path : word;
  });
}
