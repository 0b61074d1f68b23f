import { applyEnvironment } from '../../graph/environment.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { runInForeground } from '../../host/process.ts';
import { quotePosix } from '../../host/shell-words.ts';
import { storedDevenv } from '../../meson/functions/devenv.ts';
import { defineCommand } from '../arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from '../build-directory.ts';
import { print } from '../terminal.ts';

export const main = defineCommand(
  {
    synopsis: 'meson devenv [--] [COMMAND...]',
    description: "Runs a command, or a shell, that finds the build's programs and libraries as if they were installed.",
    operands: 'any',
    flags: {
      ...BUILD_DIR_FLAGS,
      workdir: { short: 'w', value: 'DIR', help: 'Where the command runs [the build directory]' },
      dump: { help: 'Print the variables as shell commands, and run nothing' },
    },
  },
  async (flags, command) => {
    const buildDir = await findBuildDir(flags);
    const changes = storedDevenv.read(buildDir);
    const env = applyEnvironment(copyEnvironment(), changes);
    if (!flags.dump) {
      const shell = env.SHELL ?? env.COMSPEC ?? 'sh';
      return runInForeground(command.length > 0 ? command : [shell], { cwd: flags.workdir ?? buildDir, env });
    }
    for (const name of new Set(changes.map((change) => change.name))) {
      print(name in env ? `export ${name}=${quotePosix(env[name] ?? '')}` : `unset ${name}`);
    }
    return 0;
  },
);
