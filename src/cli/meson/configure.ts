import type { OptionReport } from '../../configure/build-directory/result-types.ts';
import { storedResult } from '../../configure/build-directory/stored-result.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { isFile } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { defineCommand } from '../arguments.ts';
import { findBuildDir } from '../build-directory.ts';
import { optionTable } from '../options.ts';
import { requireEarlierRun } from '../repetition.ts';
import { print } from '../terminal.ts';
import { OPTION_FLAGS, optionWords, withoutImplied } from './option-flags.ts';

/** The options of a source tree, which nobody has set yet. */
async function defaultsOf(sourceDir: string): Promise<OptionReport[]> {
  const { declaredOptions } = await import('../../meson/outline.ts');
  const setBy = { kind: 'default', text: 'the default' } as const;
  return declaredOptions(sourceDir).map((option) => ({ ...option, default: option.value, setBy }));
}

export const main = defineCommand(
  {
    synopsis: 'meson configure [BUILD_DIR | SOURCE_DIR]',
    description: 'Sets options, and configures again at once. With none, lists them.',
    operands: 1,
    flags: {
      unset: { short: 'U', value: 'NAME', repeats: true, help: 'Take back an earlier -D', extra: true },
      clearcache: { help: 'Configure again; every run checks the machine anew' },
      'no-pager': { help: 'There is never a pager' },
      ...OPTION_FLAGS,
    },
  },
  async (flags, [directory], sequence) => {
    const buildDir = await findBuildDir({ 'build-dir': directory });
    const settings = optionWords(flags);
    if (settings.length === 0 && flags.unset.length === 0 && !flags.clearcache) {
      const isSource = isFile(join(buildDir, 'meson.build'));
      print(optionTable(isSource ? await defaultsOf(buildDir) : storedResult.read(buildDir).options, true));
      return 0;
    }
    const { repetitionOf } = await import('../../pipeline/pipeline.ts');
    const { configureFromTerminal } = await import('../configure.ts');
    const earlier = withoutImplied(await requireEarlierRun(buildDir, settings), settings, buildDir);
    const { words, ...surroundings } = repetitionOf(buildDir, settings, process.env, earlier);
    const sets = (word: string, name: string) => word.startsWith(`-D${name}=`);
    const unset = flags.unset.filter((name) => {
      const last = sequence.findLast(([, value]) => value === name || value.startsWith(`${name}=`));
      return last?.[0] === 'unset';
    });
    const stray = unset.find((name) => !words.some((word) => sets(word, name)));
    if (stray !== undefined) failUsage(`-U${stray} has no -D${stray} to take back`);
    const kept = words.filter((word) => !unset.some((name) => sets(word, name)));
    return configureFromTerminal(kept, surroundings);
  },
);
