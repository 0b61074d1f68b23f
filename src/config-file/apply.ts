/** Puts the flags of the config file and its presets before the user's. */
import { type Diagnostic, failUsage } from '../host/diagnostics.ts';
import { exists, isFile } from '../host/files.ts';
import { resolve } from '../host/paths.ts';
import { findConfigFile } from './locate.ts';
import type { ConfigNode } from './nodes.ts';
import { type ConfigFlag, configFlags } from './presets.ts';
import type { Config } from './types.ts';

export interface AppliedConfig {
  /** The whole command line, without `--config`, `--no-config` and `--preset`. */
  readonly args: readonly string[];
  /** Absent when there is none. */
  readonly file?: string;
  /** The words at the start of `args` that came from the file. */
  readonly flags: readonly string[];
  /** The same, with their places. */
  readonly origins: readonly ConfigFlag[];
  readonly checks?: Config['checks'];
  readonly root?: ConfigNode;
  readonly warnings?: readonly Diagnostic[];
}

/** The values of a flag, written with `=` or as two words, and the other words. */
function extract(args: readonly string[], flag: string): { values: string[]; rest: string[] } {
  const values: string[] = [];
  const rest: string[] = [];
  const pending = [...args];
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    if (word !== flag && !word.startsWith(`${flag}=`)) rest.push(word);
    else
      values.push(
        (word === flag ? pending.shift() : word.slice(flag.length + 1)) || failUsage(`${flag} needs a value`),
      );
  }
  return { values, rest };
}

/** What a flag decides. Of two flags that decide the same, the user's replaces the file's. */
function subjectOf(flag: string): string | undefined {
  if (/^--target-list(-exclude)?(=|$)/.test(flag)) return '--target-list';
  const option = /^(?:--(?:enable|disable)-|-D)([^=]+)/.exec(flag)?.[1];
  return option?.replaceAll('_', '-') ?? /^--(devices|launcher)(?==|$)/.exec(flag)?.[0];
}

export async function applyConfigFile(
  args: readonly string[],
  { cwd }: { readonly cwd: string },
): Promise<AppliedConfig> {
  const named = extract(args, '--config');
  const presets = extract(named.rest, '--preset');
  const own = presets.rest.filter((word) => word !== '--no-config');
  const [path, source] = [named.values, extract(own, '--source-path').values].map((values) => {
    const last = values.at(-1);
    return last && resolve(cwd, last);
  });
  if (path && !exists(path)) failUsage(`there is no config file ${path}`);
  if (path && !isFile(path)) {
    failUsage(`the config file ${path} is not a regular file`, { remedy: 'Name one that later runs can read again.' });
  }
  const file = path ?? (own.length < presets.rest.length ? undefined : findConfigFile(cwd, source));
  if (file === undefined) {
    if (presets.values.length === 0) return { args: own, flags: [], origins: [] };
    failUsage(`--preset=${presets.values[0]} needs a config file, and there is none`, {
      remedy: 'Write tsconfigure.config.json here or in the source tree, or name a file with --config.',
    });
  }
  const loaded = await (await import('./load.ts')).loadConfig(file);
  const decided = new Set(own.flatMap((word, index) => subjectOf(own[index - 1] === '-D' ? `-D${word}` : word) ?? []));
  const origins = configFlags(loaded, presets.values, cwd).filter(({ word }) => !decided.has(subjectOf(word) ?? ''));
  const flags = origins.map(({ word }) => word);
  const { config, root, warnings } = loaded;
  return { args: [...flags, ...own], file, flags, origins, checks: config.checks, root, warnings };
}
