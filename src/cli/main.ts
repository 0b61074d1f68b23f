/** Chooses the command, and turns its outcome into an exit status: 0 for success, 1 for a failure, 2 for wrong usage. */
import { noteOpenDescriptors } from '../host/descriptors.ts';
import { failUsage } from '../host/diagnostics.ts';
import { endAllProcesses } from '../host/process.ts';
import { interruptedStatus, takeOverSignals } from '../host/signals.ts';
import { flushOutput, takeOutputFailure } from '../host/standard-streams.ts';
import { didYouMean } from '../host/suggest.ts';
import { COMMANDS, type Command } from './commands.ts';
import { printFailure } from './failure.ts';
import { formatDiagnostic, printError } from './terminal.ts';

function choose(args: readonly string[]): { command: Command; rest: readonly string[] } {
  // As with make and git, -C may stand before the command.
  const leading = args[0] === '-C' && /^\w/.test(args[2] ?? '');
  // It goes right after the command's name, since `meson devenv` hands all later words on.
  const nameEnd = args[2] === 'meson' ? 4 : 3;
  const [first = '', ...rest] = leading
    ? [...args.slice(2, nameEnd), ...args.slice(0, 2), ...args.slice(nameEnd)]
    : args;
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

async function runCommand(args: readonly string[]): Promise<number> {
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

/** Node ends with status 0 when nothing is left to wait for, as after a promise of a config file that never settles. */
function neverFinished(): Promise<number> {
  return new Promise((resolve) =>
    process.once('beforeExit', () => {
      const remedy = 'If the config file is code, look for a promise in it that never settles.';
      printError(formatDiagnostic({ message: 'the command waits for something that cannot happen', remedy }));
      resolve(1);
    }),
  );
}

/** When it returns, the output is written. */
export async function main(args: readonly string[]): Promise<number> {
  noteOpenDescriptors();
  takeOverSignals();
  // An isolated group hears nothing of our end, as by a crash, unless we tell it.
  process.on('exit', endAllProcesses);
  const status = await Promise.race([runCommand(args), neverFinished()]);
  await flushOutput();
  const lost = takeOutputFailure();
  if (lost) printError(formatDiagnostic(lost));
  await flushOutput();
  return interruptedStatus() ?? (status || (lost ? 1 : 0));
}
