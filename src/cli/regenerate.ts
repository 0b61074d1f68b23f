/** Configures a build directory again as before. build.ninja runs this when one of its inputs changes. */

import { joinValues, parseCommandLine } from '../configure/flags/command-line.ts';
import { isFile } from '../host/files.ts';
import { expandHome, join, resolve } from '../host/paths.ts';
import { repetitionOf } from '../pipeline/pipeline.ts';
import { becomeUser, userBehindSudo } from '../run/install/sudo.ts';
import { findBuildDir } from './build-directory.ts';
import { listedOptions, warnOfChangedOptions } from './changed-options.ts';
import { reportFailure } from './ci.ts';
import type { CommandMain } from './commands.ts';
import { configureFromTerminal } from './configure.ts';
import { isTakingOver, requireEarlierRun } from './repetition.ts';
import { print } from './terminal.ts';

const HELP = `Usage: tsconfigure regenerate [BUILD_DIR] [FLAG...]

Configures a build directory again, with the flags and compiler variables of its last good run.
In one that QEMU's own configure made, they come from its config.status.
Any flag of "tsconfigure --help" may be added, and then stays.

  --by-ninja  for build.ninja's own rule: leave Ninja's log to the Ninja that is running`;

/** Relative paths of a repeated run start where the first run stood. These start where the user stands now. */
const PATH_FLAG = /^(--(?:source-path|profile|config))=(.+)$/s;

const BY_NINJA = '--by-ninja';

/** By tsconfigure, by a tree's own script, or by Meson. */
function isConfigured(directory: string): boolean {
  const records = ['meson-private/tsconfigure-invocation.json', 'config.status', 'meson-private/cmd_line.txt'];
  return records.some((name) => isFile(join(directory, name)));
}

async function repetition(args: readonly string[]): Promise<ReturnType<typeof repetitionOf> & { buildDir: string }> {
  const flags = args
    .filter((word) => word !== BY_NINJA)
    .map((word) => word.replace(/^-C$/, '--build-dir').replace(/^-C=?/, '--build-dir='));
  const operand = flags[0]?.startsWith('-') ? undefined : flags.shift();
  const words = joinValues(flags);
  const named = operand ?? parseCommandLine(words).run.buildDir ?? (isConfigured('.') ? '.' : undefined);
  const preset = words.findLast((word) => word.startsWith('--preset='))?.slice('--preset='.length);
  const extra = words.map((word) => word.replace(PATH_FLAG, (_, flag, path) => `${flag}=${resolve(expandHome(path))}`));
  const found = await findBuildDir({ 'build-dir': named, preset });
  const isBelow = named === undefined && !isConfigured(found) && isConfigured(join(found, 'build'));
  const buildDir = isBelow ? join(found, 'build') : found;
  // "sudo ninja install" may come here, and must leave the directory and the probe cache to their owner.
  const user = args.includes(BY_NINJA) ? await userBehindSudo(buildDir) : undefined;
  if (user) becomeUser(user);
  return { ...repetitionOf(buildDir, extra, process.env, await requireEarlierRun(buildDir, extra)), buildDir };
}

export const main: CommandMain = async (args) => {
  if (args.includes('--help') || args.includes('-h')) {
    print(HELP);
    return 0;
  }
  const { words, buildDir, ...surroundings } = await repetition(args).catch((error: unknown) => {
    reportFailure(error, { json: args.includes('--json') });
    throw error;
  });
  const ofMeson = isTakingOver() ? listedOptions(buildDir) : undefined;
  const status = await configureFromTerminal(words, { ...surroundings, byNinja: args.includes(BY_NINJA) });
  if (status === 0 && ofMeson) warnOfChangedOptions(ofMeson, buildDir);
  return status;
};
