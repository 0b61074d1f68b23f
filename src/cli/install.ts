import { storedResult } from '../configure/build-directory/stored-result.ts';
import { storedInstallPlan } from '../graph/plans.ts';
import { runInPlace } from '../host/in-place.ts';
import { SELF_COMMAND } from '../host/installation.ts';
import { install } from '../run/install/installer.ts';
import { userBehindSudo } from '../run/install/sudo.ts';
import { defineCommand } from './arguments.ts';
import { BUILD_DIR_FLAGS, findUsableBuildDir } from './build-directory.ts';
import { runNinja } from './ninja.ts';
import { formatDiagnostic, print, printError } from './terminal.ts';

const listOf = (text: string): string[] => text.split(',').map((item) => item.trim());

/** Under sudo, a process of its own builds as the user, since this one still needs its privileges. */
async function rebuild(buildDir: string): Promise<number> {
  const user = await userBehindSudo(buildDir);
  if (!user) return runNinja(buildDir, { aside: true });
  printError(`Building as ${user.name}`);
  const command = [...SELF_COMMAND, 'build', `--build-dir=${buildDir}`];
  const { uid, gid, env } = user;
  return runInPlace(command, { cwd: buildDir, env, uid, gid, stdio: ['inherit', 2, 'inherit'] });
}

export const main = defineCommand(
  {
    synopsis: 'install',
    description: 'Builds the default targets, and installs them with the data files below the prefix.',
    operands: 0,
    flags: {
      ...BUILD_DIR_FLAGS,
      destdir: { value: 'DIR', help: 'Put the whole tree below DIR, which starts at the build directory [DESTDIR]' },
      'dry-run': { short: 'n', help: 'Say what would be installed; build and change nothing' },
      'no-rebuild': { help: 'Build nothing first' },
      'only-changed': { help: 'Copy only files that are newer than their installed copy' },
      strip: { help: 'Strip programs and shared libraries' },
      tags: { value: 'LIST', help: 'Install only files with these tags, such as runtime,devel' },
      'skip-subprojects': { value: 'LIST', implied: '*', help: 'Install nothing of these subprojects [all]' },
      quiet: { short: 'q', help: 'Do not name each file' },
    },
  },
  async (flags) => {
    const buildDir = await findUsableBuildDir(flags);
    storedResult.read(buildDir);
    const builds = !flags['no-rebuild'] && !flags['dry-run'];
    const status = builds ? await rebuild(buildDir) : 0;
    if (status !== 0) return status;
    await install(storedInstallPlan.read(buildDir), {
      buildDir,
      env: process.env,
      destdir: flags.destdir ?? process.env.DESTDIR ?? '',
      dryRun: flags['dry-run'],
      onlyChanged: flags['only-changed'],
      quiet: flags.quiet,
      strip: flags.strip,
      tags: flags.tags ? listOf(flags.tags) : undefined,
      skippedSubprojects: listOf(flags['skip-subprojects'] ?? ''),
      say: flags.quiet ? () => {} : print,
      warn: (message) => printError(formatDiagnostic({ message }, 'warning')),
    });
    return 0;
  },
);
