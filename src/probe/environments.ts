/** A probe's environment, told as its differences from the one that the run started with. */
import type { Environment } from '../host/environment.ts';
import type { Session } from '../host/session.ts';
import { anchorVariables } from '../host/working-directory.ts';
import type { Variables } from './types.ts';

/** A shell's own bookkeeping, and what only a build reads. Any other variable could matter to a wrapper. */
const IRRELEVANT = new Set(['PWD', 'OLDPWD', 'SHLVL', '_', 'CCACHE_RECACHE', 'NINJA']);

export function changedVariables({ env: first, buildDir }: Session, given: Environment): Variables {
  const env = anchorVariables(given, ['PATH', 'LD_LIBRARY_PATH'], buildDir);
  const added = Object.keys(env).filter((name) => first[name] === undefined);
  const changed = [...Object.keys(first), ...added].filter(
    (name) => env[name] !== first[name] && !IRRELEVANT.has(name),
  );
  return Object.fromEntries(changed.sort().map((name) => [name, env[name] ?? null]));
}

export function withVariables(env: Environment, variables: Variables): Environment {
  const entries = Object.entries({ ...env, ...variables });
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}
