import { isMainTarget, storedResult } from '../configure/build-directory/stored-result.ts';
import { failUsage } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import { columns, defineCommand, JSON_FLAG, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir, nearbyBuildDir } from './build-directory.ts';
import { COMMANDS } from './commands.ts';
import { targetTable } from './targets.ts';
import { print, style } from './terminal.ts';

export const publicCommands = () => Object.entries(COMMANDS).filter(([, command]) => !command.internal);

export const main = defineCommand(
  {
    synopsis: 'help [COMMAND]',
    description:
      "Lists the commands and, in a build directory, its main targets. With a command's name, lists its flags.",
    operands: 2,
    flags: { ...BUILD_DIR_FLAGS, ...JSON_FLAG },
  },
  async (flags, [name, ...words]) => {
    const commands = publicCommands();
    if (name !== undefined) {
      const command = new Map(commands).get(name);
      if (command) return (await command.load()).main([...words, '--help']);
      const names = commands.map(([known]) => known);
      failUsage(`there is no command "${name}"`, { remedy: didYouMean(name, names) });
    }
    const buildDir = (flags['build-dir'] ?? flags.preset) ? await findBuildDir(flags) : nearbyBuildDir();
    const targets = buildDir ? storedResult.read(buildDir).buildTargets.filter(isMainTarget) : [];
    if (flags.json) {
      printJson({ commands: commands.map(([name, { summary }]) => ({ name, summary })), targets });
      return 0;
    }
    print(`${style.bold('Usage:')} tsconfigure [FLAG...]\n       tsconfigure COMMAND [ARGUMENT...]\n`);
    print(`${style.bold('Commands:')}\n${columns(commands.map(([name, { summary }]) => [name, summary]))}\n`);
    if (targets.length > 0) print(`${style.bold('Main targets, for "tsconfigure build":')}\n${targetTable(targets)}\n`);
    print('"tsconfigure help COMMAND" lists the flags of a command.');
    return 0;
  },
);
