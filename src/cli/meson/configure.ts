import { storedResult } from '../../configure/build-directory/stored-result.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { defineCommand } from '../arguments.ts';
import { findBuildDir } from '../build-directory.ts';
import { optionTable } from '../options.ts';
import { print } from '../terminal.ts';
import { OPTION_FLAGS, optionWords } from './option-flags.ts';

export const main = defineCommand(
  {
    synopsis: 'meson configure [BUILD_DIR]',
    description: 'Sets options, and configures again at once. With none, lists them.',
    operands: 1,
    flags: {
      unset: { short: 'U', value: 'NAME', repeats: true, help: 'Take back an earlier -D' },
      clearcache: { help: 'Configure again; every run checks the machine anew' },
      'no-pager': { help: 'There is never a pager' },
      ...OPTION_FLAGS,
    },
  },
  async (flags, [directory]) => {
    const buildDir = await findBuildDir({ 'build-dir': directory });
    const settings = optionWords(flags);
    if (settings.length === 0 && flags.unset.length === 0 && !flags.clearcache) {
      print(optionTable(storedResult.read(buildDir).options, true));
      return 0;
    }
    const { repetitionOf } = await import('../../pipeline/pipeline.ts');
    const { configureFromTerminal } = await import('../configure.ts');
    const { words, ...surroundings } = repetitionOf(buildDir, settings, process.env);
    const sets = (word: string, name: string) => word.startsWith(`-D${name}=`);
    const stray = flags.unset.find((name) => !words.some((word) => sets(word, name)));
    if (stray !== undefined) failUsage(`-U${stray} has no -D${stray} to take back`);
    const kept = words.filter((word) => !flags.unset.some((name) => sets(word, name)));
    return configureFromTerminal(kept, surroundings);
  },
);
