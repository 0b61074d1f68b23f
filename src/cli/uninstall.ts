import { uninstall } from '../run/install/log.ts';
import { defineCommand } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print } from './terminal.ts';

export const main = defineCommand(
  {
    synopsis: 'uninstall',
    description: 'Removes what the last install placed, but not what its install scripts made.',
    operands: 0,
    flags: { ...BUILD_DIR_FLAGS, 'dry-run': { short: 'n', help: 'List the files, and remove none' } },
  },
  async (flags) => {
    if (uninstall(await findBuildDir(flags), flags['dry-run'], print) === 0) print('Nothing was left to remove.');
    return 0;
  },
);
