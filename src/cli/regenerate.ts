/** Configures a build directory again as before. build.ninja runs this when one of its inputs changes. */

import { storedInvocation } from '../configure/build-directory/invocation.ts';
import { joinValues, parseCommandLine } from '../configure/flags/command-line.ts';
import { expandHome, resolve } from '../host/paths.ts';
import { repetitionOf } from '../pipeline/pipeline.ts';
import { findBuildDir } from './build-directory.ts';
import { reportFailure } from './ci.ts';
import type { CommandMain } from './commands.ts';
import { configureFromTerminal } from './configure.ts';
import { print } from './terminal.ts';

const HELP = `Usage: tsconfigure regenerate [BUILD_DIR] [FLAG...]

Configures a build directory again, with the flags and compiler variables of its last good run.
Any flag of "tsconfigure --help" may be added, and then stays.

  --by-ninja  for build.ninja's own rule: leave Ninja's log to the Ninja that is running`;

/** Relative paths of a repeated run start where the first run stood. These start where the user stands now. */
const PATH_FLAG = /^(--(?:source-path|profile|config))=(.+)$/s;

async function repetition(args: readonly string[]): Promise<ReturnType<typeof repetitionOf>> {
  const flags = args.map((word) => word.replace(/^-C$/, '--build-dir').replace(/^-C=?/, '--build-dir='));
  const operand = flags[0]?.startsWith('-') ? undefined : flags.shift();
  const words = joinValues(flags);
  const named =
    operand ?? parseCommandLine(words).run.buildDir ?? (storedInvocation.readIfPresent('.') ? '.' : undefined);
  const preset = words.findLast((word) => word.startsWith('--preset='))?.slice('--preset='.length);
  const extra = words.map((word) => word.replace(PATH_FLAG, (_, flag, path) => `${flag}=${resolve(expandHome(path))}`));
  return repetitionOf(await findBuildDir({ 'build-dir': named, preset }), extra, process.env);
}

export const main: CommandMain = async (args) => {
  if (args.includes('--help') || args.includes('-h')) {
    print(HELP);
    return 0;
  }
  const { words, ...surroundings } = await repetition(args.filter((word) => word !== '--by-ninja')).catch(
    (error: unknown) => {
      reportFailure(error, { json: args.includes('--json') });
      throw error;
    },
  );
  return configureFromTerminal(words, { ...surroundings, byNinja: args.includes('--by-ninja') });
};
