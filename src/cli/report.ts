import { Build } from '../explain/build.ts';
import { reportPage } from '../explain/report.ts';
import { thisPackageHost } from '../explain/requirements.ts';
import { failUsage } from '../host/diagnostics.ts';
import { isDirectory, writeFileAtomically } from '../host/files.ts';
import { join, resolve } from '../host/paths.ts';
import { defineCommand } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from './build-directory.ts';
import { print } from './terminal.ts';

export const main = defineCommand(
  {
    synopsis: 'report',
    description: 'Writes one HTML page with the features and their reasons, the device graph and the probe timeline.',
    operands: 0,
    flags: {
      ...BUILD_DIR_FLAGS,
      output: {
        short: 'o',
        value: 'FILE',
        help: 'Where to write it, or - for standard output [report.html in the build directory]',
      },
    },
  },
  async (flags) => {
    const build = new Build(await findBuildDir(flags));
    const page = reportPage(build, thisPackageHost(build.args));
    if (flags.output === '-') {
      print(page);
      return 0;
    }
    const path = flags.output === undefined ? join(build.directory, 'report.html') : resolve(flags.output);
    if (isDirectory(path)) failUsage(`${path} is a directory`, { remedy: 'Give --output the name of a file.' });
    writeFileAtomically(path, page);
    print(path);
    return 0;
  },
);
