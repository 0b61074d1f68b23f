import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { outputIsReadForCommands, RELAY_VARIABLES, relayedLine } from './ci-commands.ts';
import type { Environment } from './environment.ts';
import { lineSplitter } from './lines.ts';
import { endProcessGroup, startProcess } from './process.ts';
import { signalEach, withDescendants } from './process-tree.ts';
import { writeTo } from './standard-streams.ts';
import { whyNeverRan, whyNotStarted } from './start-failure.ts';

/** Long-running programs whose output is followed as it comes: tests, Ninja, install scripts. */
export interface Supervision {
  readonly cwd: string;
  readonly env: Environment;
  /** A stream without a listener goes to ours. */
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
/** Longer, since a descendant may be a tsconfigure that gives its own children their time. */
const DESCENDANTS_GRACE_MS = 700;
const TRUSTED_GRACE_MS = 30_000;
/** A daemon that the program has started may hold its output open for ever. */
const LAST_OUTPUT_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function follow(from: Readable | null, listener: Supervision['onStdout'], to: NodeJS.WriteStream): void {
  if (!from) return;
  from.setEncoding('utf8');
  if (listener) return void from.on('data', listener);
  const lines = lineSplitter((line) => writeTo(to, `${relayedLine(line)}\n`));
  from.on('data', lines.push).on('close', lines.end);
}

function start(command: readonly string[], options: Supervision): ChildProcess {
  const output = (listener: unknown) => (listener || outputIsReadForCommands ? 'pipe' : 'inherit');
  const child = startProcess(command, {
    cwd: options.cwd,
    env: options.onStderr ? options.env : { ...options.env, ...RELAY_VARIABLES },
    stdio: [options.isolated ? 'ignore' : 'inherit', output(options.onStdout), output(options.onStderr)],
    detached: options.isolated === true,
  });
  follow(child.stdout, options.onStdout, process.stdout);
  follow(child.stderr, options.onStderr, process.stderr);
  if (!options.isolated) child.once('exit', () => setTimeout(stopReading, LAST_OUTPUT_MS, child).unref());
  return child;
}

function stopReading(child: ChildProcess): void {
  // A timer runs before the loop has read what is waiting.
  setImmediate(() => {
    child.stdout?.destroy();
    child.stderr?.destroy();
  });
}

/** Asks a child and all its descendants to end, and after a while makes them. */
async function end(child: ChildProcess, closed: Promise<Ending>, { isolated, trusted }: Supervision): Promise<void> {
  const wait = (milliseconds: number) => Promise.race([closed, delay(milliseconds, undefined, { ref: false })]);
  if (isolated) {
    endProcessGroup(child, 'SIGTERM');
    await wait(GRACE_MS);
    // The leader may have obeyed while a descendant did not.
    return endProcessGroup(child);
  }
  // Ninja passes no signal on to a job that has the console, and waits for one that does not obey.
  const descendants = child.pid === undefined ? [] : withDescendants([child.pid]).slice(1);
  child.kill('SIGTERM');
  signalEach(descendants, 'SIGTERM');
  await wait(DESCENDANTS_GRACE_MS);
  signalEach(withDescendants(descendants), 'SIGKILL');
  if (trusted) await wait(TRUSTED_GRACE_MS);
  child.kill('SIGKILL');
}

export async function supervise(command: readonly string[], options: Supervision): Promise<Ending> {
  const [name = ''] = command;
  const unstartable = (error: unknown): Ending => ({
    reason: 'unstartable',
    status: 127,
    error: `cannot start ${name}: ${whyNotStarted(name, error as NodeJS.ErrnoException, options)}`,
  });
  let child: ChildProcess;
  try {
    child = start(command, options);
  } catch (error) {
    return unstartable(error);
  }
  let firstErrors = child.stderr ? '' : undefined;
  child.stderr?.once('data', (text: string) => {
    firstErrors = text;
  });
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

  const settled = new AbortController();
  const cutShort = new Promise<'timeout' | 'abort'>((resolve) => {
    options.abort?.addEventListener('abort', () => resolve('abort'), { signal: settled.signal });
    if (options.timeoutSeconds === undefined) return;
    const timer = setTimeout(resolve, Math.min(options.timeoutSeconds * 1000, LONGEST_TIMER_MS), 'timeout');
    settled.signal.addEventListener('abort', () => clearTimeout(timer));
  });
  try {
    const first = await Promise.race([closed, cutShort]);
    if (typeof first !== 'string') {
      const obstacle = first.reason === 'exit' && whyNeverRan(name, first.status, firstErrors, options);
      return obstacle ? { ...first, error: `cannot start ${name}: ${obstacle}` } : first;
    }
    await end(child, closed, options);
    child.stdout?.destroy();
    child.stderr?.destroy();
    return { ...(await closed), reason: first };
  } finally {
    settled.abort();
  }
}
