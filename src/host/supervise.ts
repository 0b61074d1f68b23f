import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import type { Environment } from './environment.ts';
import { endAllProcesses, endProcessGroup, startProcess } from './process.ts';

/** Long-running programs whose output is followed as it comes: tests, Ninja, install scripts. */
export interface Supervision {
  readonly cwd: string;
  readonly env: Environment;
  /** A stream without a listener goes straight to ours. */
  readonly onStdout?: ((text: string) => void) | undefined;
  readonly onStderr?: ((text: string) => void) | undefined;
  /** Puts it in a process group of its own, without input, so that it can be ended with all its descendants. */
  readonly isolated?: boolean;
  readonly timeoutSeconds?: number | undefined;
  readonly abort?: AbortSignal;
  /** It tidies up after itself when asked to end, and gets the time to. */
  readonly trusted?: boolean;
}

export interface Ending {
  readonly reason: 'exit' | 'timeout' | 'abort' | 'unstartable';
  /** The exit status, or minus the number of the signal. */
  readonly status: number;
  readonly signal?: string | undefined;
  readonly error?: string;
}

const GRACE_MS = 500;
const TRUSTED_GRACE_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function start(command: readonly string[], options: Supervision): ChildProcess {
  const output = (listener: unknown) => (listener ? 'pipe' : 'inherit');
  const child = startProcess(command, {
    cwd: options.cwd,
    env: options.env,
    stdio: [options.isolated ? 'ignore' : 'inherit', output(options.onStdout), output(options.onStderr)],
    detached: options.isolated === true,
  });
  if (options.onStdout) child.stdout?.setEncoding('utf8').on('data', options.onStdout);
  if (options.onStderr) child.stderr?.setEncoding('utf8').on('data', options.onStderr);
  return child;
}

export async function supervise(command: readonly string[], options: Supervision): Promise<Ending> {
  const unstartable = (error: unknown): Ending => ({
    reason: 'unstartable',
    status: 127,
    error: `cannot start ${command[0]} in ${options.cwd} (${(error as NodeJS.ErrnoException).code})`,
  });
  let child: ChildProcess;
  try {
    child = start(command, options);
  } catch (error) {
    return unstartable(error);
  }
  const closed = new Promise<Ending>((resolve) => {
    child.on('error', (error) => resolve(unstartable(error)));
    child.on('close', (code, signal) =>
      resolve({
        reason: 'exit',
        status: signal ? -constants.signals[signal] : (code ?? 0),
        signal: signal ?? undefined,
      }),
    );
  });

  const send = (signal: NodeJS.Signals) => (options.isolated ? endProcessGroup(child, signal) : child.kill(signal));
  const settled = new AbortController();
  const cutShort = new Promise<'timeout' | 'abort'>((resolve) => {
    options.abort?.addEventListener('abort', () => resolve('abort'), { signal: settled.signal });
    if (options.timeoutSeconds === undefined) return;
    const timer = setTimeout(resolve, Math.min(options.timeoutSeconds * 1000, LONGEST_TIMER_MS), 'timeout');
    settled.signal.addEventListener('abort', () => clearTimeout(timer));
  });
  try {
    const first = await Promise.race([closed, cutShort]);
    if (typeof first !== 'string') return first;
    send('SIGTERM');
    await Promise.race([closed, delay(options.trusted ? TRUSTED_GRACE_MS : GRACE_MS, undefined, { ref: false })]);
    // The leader may have obeyed while a descendant did not.
    send('SIGKILL');
    child.stdout?.destroy();
    child.stderr?.destroy();
    return { ...(await closed), reason: first };
  } finally {
    settled.abort();
  }
}

/** Runs `work` while Ctrl-C and its kin call `handler` and do not end this process. */
export async function whileCatchingSignals<T>(handler: (signal: string) => void, work: () => Promise<T>): Promise<T> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const suspended = signals.map((signal) => ({ signal, listeners: process.listeners(signal) }));
  for (const signal of signals) process.removeAllListeners(signal).on(signal, handler);
  // An isolated group hears nothing of our end, as by a crash or a closed pipe, unless we tell it.
  process.on('exit', endAllProcesses);
  try {
    return await work();
  } finally {
    process.off('exit', endAllProcesses);
    for (const { signal, listeners } of suspended) {
      process.off(signal, handler);
      for (const listener of listeners) process.on(signal, listener);
    }
  }
}
