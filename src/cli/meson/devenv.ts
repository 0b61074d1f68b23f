import { applyEnvironment, type EnvironmentChange } from '../../graph/environment.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { isDirectory, writeFile } from '../../host/files.ts';
import { runInPlace } from '../../host/in-place.ts';
import { expandHome, resolve } from '../../host/paths.ts';
import { quotePosix } from '../../host/shell-words.ts';
import { storedDevenv } from '../../meson/functions/devenv.ts';
import { defineCommand } from '../arguments.ts';
import { BUILD_DIR_FLAGS, findBuildDir } from '../build-directory.ts';
import { print } from '../terminal.ts';

const FORMATS = ['sh', 'export', 'vscode'];

/** No variable can hold this, so it can stand for the value that one has when the dump is read. */
const FORMER_VALUE = '\0';

const namesOf = (changes: readonly EnvironmentChange[]): string[] => [...new Set(changes.map(({ name }) => name))];

/** With the values that the variables would have now. */
function shellCommands(changes: readonly EnvironmentChange[]): string[] {
  const env = applyEnvironment(copyEnvironment(), changes);
  return namesOf(changes).map((name) =>
    name in env ? `export ${name}=${quotePosix(env[name] ?? '')}` : `unset ${name}`,
  );
}

/** Meson's formats, which hold nothing of this process's environment. */
function assignments(changes: readonly EnvironmentChange[], format: string): string[] {
  const names = namesOf(changes);
  const forShell = format !== 'vscode';
  const env = applyEnvironment(Object.fromEntries(forShell ? names.map((name) => [name, FORMER_VALUE]) : []), changes);
  return names.flatMap((name) => {
    const value = env[name];
    if (value === undefined) return forShell ? [`unset ${name}`] : [];
    if (!forShell) return [`${name}="${value}"`];
    const quoted = value.replace(/["$`\\]/g, '\\$&').replace(FORMER_VALUE, () => `$${name}`);
    return [`${name}="${quoted}"`, ...(format === 'export' ? [`export ${name}`] : [])];
  });
}

export const main = defineCommand(
  {
    synopsis: 'meson devenv [COMMAND [ARGUMENT...]]',
    description: "Runs a command, or a shell, that finds the build's programs and libraries as if they were installed.",
    operands: 'any',
    startsProgram: () => true,
    flags: {
      ...BUILD_DIR_FLAGS,
      workdir: { short: 'w', value: 'DIR', help: 'Where the command runs [the build directory]' },
      dump: { value: 'FILE', implied: '', help: 'Print the variables, or write them to FILE, and run nothing' },
      'dump-format': { value: 'FORMAT', help: `One of ${FORMATS.join(', ')} [shell commands with today's values]` },
    },
  },
  async (flags, command) => {
    const { dump, 'dump-format': format } = flags;
    if (format !== undefined && !FORMATS.includes(format)) {
      failUsage(`--dump-format cannot be "${format}"`, { remedy: `The choices are ${FORMATS.join(', ')}.` });
    }
    const buildDir = await findBuildDir(flags);
    const changes = storedDevenv.read(buildDir);
    if (dump !== undefined) {
      if (command.length > 0) failUsage(`--dump runs nothing, so it takes no command such as "${command[0]}"`);
      const text = (format === undefined ? shellCommands(changes) : assignments(changes, format)).join('\n');
      if (dump === '') print(text);
      else writeFile(resolve(expandHome(dump)), `${text}\n`);
      return 0;
    }
    const cwd = flags.workdir ?? buildDir;
    if (!isDirectory(cwd)) failUsage(`--workdir: there is no directory ${cwd}`);
    const env = applyEnvironment(copyEnvironment(), changes);
    const shell = env.SHELL ?? env.COMSPEC ?? 'sh';
    return runInPlace(command.length > 0 ? command : [shell], { cwd, env, stdio: ['inherit', 'inherit', 'inherit'] });
  },
);
