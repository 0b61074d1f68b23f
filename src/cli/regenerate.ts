/** Configures a build directory again as before. build.ninja runs this when one of its inputs changes. */
import { repetitionOf } from '../configure/pipeline.ts';
import { resolve } from '../host/paths.ts';
import type { CommandMain } from './commands.ts';
import { configureFromTerminal } from './configure.ts';
import { print } from './terminal.ts';

const HELP = `Usage: tsconfigure regenerate [BUILD_DIR] [FLAG...]

Configures a build directory again, with the flags and compiler variables of its last good run.
Any flag of "tsconfigure --help" may be added, and then stays.`;

export const main: CommandMain = (args) => {
  if (args.includes('--help') || args.includes('-h')) {
    print(HELP);
    return 0;
  }
  const named = args.findLast((word) => word.startsWith('--build-dir='))?.slice('--build-dir='.length);
  const [directory = '.', ...extra] = args[0]?.startsWith('-') ? [named, ...args] : args;
  const { words, ...surroundings } = repetitionOf(resolve(directory), extra as string[], process.env);
  return configureFromTerminal(words, surroundings);
};
