import { storedResult } from '../configure/build-directory/stored-result.ts';
import { splitWords } from '../host/shell-words.ts';
import { resolveTarget } from '../run/targets.ts';
import { defineCommand, numberFlag } from './arguments.ts';
import { BUILD_DIR_FLAGS, findUsableBuildDir } from './build-directory.ts';
import { runNinja } from './ninja.ts';

/** Meson takes `a,b` or `['a', 'b']`; people also write `-d explain`. */
function extraArguments(text: string): string[] {
  const items = text.replace(/^\[(.*)\]$/s, '$1').split(',');
  return items.flatMap((item) => splitWords(item));
}

export const main = defineCommand(
  {
    synopsis: 'build [TARGET...]',
    description:
      'Builds the default targets, or those named. A target is a file such as qemu-aarch64, or [DIR/]NAME[:TYPE].',
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      jobs: { short: 'j', value: 'N', help: "Run N jobs at a time [by the cores, or the launcher's cluster]" },
      'load-average': { short: 'l', value: 'N', help: 'Start no job while the load is above N' },
      'keep-going': { short: 'k', help: 'Go on after a failure, as far as possible', extra: true },
      'dry-run': { short: 'n', help: 'Show what would be built', extra: true },
      verbose: { short: 'v', help: 'Show each command' },
      clean: { help: 'Remove what was built, as "tsconfigure clean" does' },
      'ninja-args': { value: 'LIST', repeats: true, help: 'More arguments for Ninja' },
    },
  },
  async (flags, operands) => {
    const buildDir = await findUsableBuildDir(flags);
    const jobs = numberFlag('jobs', flags.jobs, 'any');
    const load = numberFlag('load-average', flags['load-average'], 'any');
    const { buildTargets } = storedResult.read(buildDir);
    return runNinja(buildDir, {
      targets: operands.flatMap((word) => resolveTarget(word, buildTargets)),
      flags: [
        ...(jobs !== undefined && jobs >= 1 ? [`-j${Math.floor(jobs)}`] : []),
        ...(load !== undefined && load > 0 ? [`-l${load}`] : []),
        ...(flags['keep-going'] ? ['-k0'] : []),
        ...(flags['dry-run'] ? ['-n'] : []),
        ...(flags.verbose ? ['-v'] : []),
        ...flags['ninja-args'].flatMap(extraArguments),
        ...(flags.clean ? ['-tclean'] : []),
      ],
    });
  },
);
