import { storedResult } from '../configure/build-directory/stored-result.ts';
import { resolveTarget } from '../run/targets.ts';
import { defineCommand } from './arguments.ts';
import { BUILD_DIR_FLAGS, findUsableBuildDir } from './build-directory.ts';
import { runNinja } from './ninja.ts';

export const main = defineCommand(
  {
    synopsis: 'clean [TARGET...]',
    description:
      'Removes what was built, or only the named targets and what they are made from. The configuration stays.',
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      'dry-run': { short: 'n', help: 'List the files, and remove none' },
    },
  },
  async (flags, operands) => {
    const buildDir = await findUsableBuildDir(flags);
    const { buildTargets } = storedResult.read(buildDir);
    const targets = operands.flatMap((word) => resolveTarget(word, buildTargets));
    // The target also removes outputs that are directories, which Ninja's own tool cannot.
    if (targets.length === 0 && !flags['dry-run']) return runNinja(buildDir, { targets: ['clean'], flags: ['-j1'] });
    return runNinja(buildDir, { targets, flags: [...(flags['dry-run'] ? ['-n'] : []), '-tclean'] });
  },
);
