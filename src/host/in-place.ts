/** Node cannot replace its process with another program. This comes as near to that as a parent can. */
import { isatty } from 'node:tty';
import { fail, systemErrorCode } from './diagnostics.ts';
import { onWindows } from './paths.ts';
import { exitStatus, startProcess } from './process.ts';

/** A terminal sends these to the program as well. A debugger or a shell must get each once, and may live on. */
const FROM_KEYBOARD: readonly NodeJS.Signals[] = onWindows ? ['SIGINT'] : ['SIGINT', 'SIGQUIT'];
const FROM_OTHERS: readonly NodeJS.Signals[] = onWindows ? [] : ['SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'];

/** A calling shell stops its loop only for a program that died of the signal. */
const PASSED_UP: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Hands the program this process's signals, and returns its exit status. */
export async function runInPlace(
  command: readonly string[],
  options: Parameters<typeof startProcess>[1],
): Promise<number> {
  const child = startProcess(command, options);
  const hasTerminal = [0, 1, 2].some(isatty);
  const forward = (signal: NodeJS.Signals): void => {
    if (!hasTerminal || !FROM_KEYBOARD.includes(signal)) child.kill(signal);
  };
  const signals = [...FROM_KEYBOARD, ...FROM_OTHERS];
  for (const signal of signals) process.on(signal, forward);
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) => {
    child.on('error', reject).on('close', (...ending) => resolve(ending));
  })
    .catch((error: unknown) => {
      const reason = systemErrorCode(error);
      if (reason === undefined) throw error;
      return fail(`cannot run ${command[0]}: ${reason === 'ENOENT' ? 'no such program' : reason}`);
    })
    .finally(() => {
      for (const each of signals) process.off(each, forward);
    });
  if (signal && PASSED_UP.includes(signal) && !onWindows) process.kill(process.pid, signal);
  return exitStatus(code, signal);
}
