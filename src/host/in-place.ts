/** Node cannot replace its process with another program. This comes as near to that as a parent can. */
import type { ChildProcess } from 'node:child_process';
import { isatty } from 'node:tty';
import { fail, systemErrorCode } from './diagnostics.ts';
import { onWindows } from './paths.ts';
import { exitStatus, startProcess } from './process.ts';
import { whileCatchingSignals } from './signals.ts';
import { type Surroundings, whyNotStarted } from './start-failure.ts';

/** A terminal sends these to the program as well. A debugger or a shell must get each once, and may live on. */
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];

/** Those that `whileCatchingSignals` does not hear. */
const OTHER_SIGNALS: readonly NodeJS.Signals[] = onWindows ? [] : ['SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

/** A calling shell stops its loop only for a program that died of the signal. */
const PASSED_UP: readonly NodeJS.Signals[] = onWindows ? [] : ['SIGINT', 'SIGTERM', 'SIGHUP'];

type Ending = readonly [code: number | null, signal: NodeJS.Signals | null];

/** Hands the program this process's signals, and returns its exit status. */
export async function runInPlace(
  command: readonly string[],
  options: Parameters<typeof startProcess>[1] & Surroundings,
): Promise<number> {
  let child: ChildProcess | undefined;
  const hasTerminal = [0, 1, 2].some(isatty);
  const forward = (signal: NodeJS.Signals): false => {
    if (!hasTerminal || !FROM_KEYBOARD.includes(signal)) child?.kill(signal);
    return false;
  };
  const runToEnd = (): Promise<Ending> =>
    new Promise((resolve, reject) => {
      child = startProcess(command, options);
      child.on('error', reject).on('close', (...ending) => resolve(ending));
    });
  for (const signal of OTHER_SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = await whileCatchingSignals(forward, runToEnd);
    if (signal && PASSED_UP.includes(signal)) process.kill(process.pid, signal);
    return exitStatus(code, signal);
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
    return fail(`cannot run ${command[0]}: ${whyNotStarted(command[0] ?? '', error as Error, options)}`);
  } finally {
    for (const signal of OTHER_SIGNALS) process.off(signal, forward);
  }
}
