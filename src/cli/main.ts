/** Chooses the command, and turns its outcome into an exit status: 0 for success, 1 for a failure, 2 for wrong usage. */
import { noteOpenDescriptors } from '../host/descriptors.ts';
import { failUsage, systemErrorCode } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import { COMMANDS, type Command } from './commands.ts';
import { printFailure } from './failure.ts';

function choose(args: readonly string[]): { command: Command; rest: readonly string[] } {
  // As with make and git, -C may stand before the command.
  const leading = args[0] === '-C' && /^\w/.test(args[2] ?? '');
  const [first = '', ...rest] = leading ? [...args.slice(2), ...args.slice(0, 2)] : args;
  const named = (name: string): Command | undefined => (Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined);
  const [name, words] = /^print-./.test(first)
    ? ['print', [first.slice('print-'.length), ...rest]]
    : /^\w[\w-]*$/.test(first)
      ? [first, rest]
      : ['configure', args];
  const command = named(name);
  if (command) return { command, rest: words };
  const known = Object.keys(COMMANDS).filter((candidate) => !named(candidate)?.internal);
  return failUsage(`there is no command "${name}"`, { remedy: didYouMean(name, known) ?? 'See "tsconfigure help".' });
}

export async function main(args: readonly string[]): Promise<number> {
  noteOpenDescriptors();
  // A reader such as `head` may leave early. The work still runs to its end.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (systemErrorCode(error) !== 'EPIPE') process.exitCode = 1;
    });
  }
  let answersInJson = false;
  try {
    const { command, rest } = choose(args);
    // These two describe their own failures.
    answersInJson = rest.includes('--json') && command !== COMMANDS.configure && command !== COMMANDS.regenerate;
    return await (await command.load()).main(rest);
  } catch (error) {
    if (answersInJson) (await import('./ci.ts')).printFailureJson(error);
    return printFailure(error, args);
  }
}
