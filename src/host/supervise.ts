import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';

/** Long-running programs whose output is followed as it comes: tests, Ninja, install scripts. */
export interface Supervision {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** A stream without a listener goes straight to ours. */
  readonly onStdout?: ((text: string) => void) | undefined;
  readonly onStderr?: ((text: string) => void) | undefined;
  /** Puts it in a process group of its own, without input, so that it can be ended with all its descendants. */
  readonly isolated?: boolean;
  readonly timeoutSeconds?: number | undefined;
  readonly abort?: AbortSignal;
  readonly user?: { readonly uid: number; readonly gid: number } | undefined;
}

export interface Ending {
  readonly reason: 'exit' | 'timeout' | 'abort' | 'unstartable';
  /** The exit status, or minus the number of the signal. */
  readonly status: number;
  readonly signal?: string | undefined;
  readonly error?: string;
}

const GRACE_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

function signalTree(child: ChildProcess, isolated: boolean, signal: NodeJS.Signals): void {
  if (child.pid === undefined) return;
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/F', '/T', '/PID', String(child.pid)]);
    else if (isolated) process.kill(-child.pid, signal);
    else child.kill(signal);
  } catch {
    // Every member has already ended.
  }
}

function start([program = '', ...args]: readonly string[], options: Supervision): ChildProcess {
  const output = (listener: unknown) => (listener ? 'pipe' : 'inherit');
  const child = spawn(program, args, {
    cwd: options.cwd,
    env: options.env,
    stdio: [options.isolated ? 'ignore' : 'inherit', output(options.onStdout), output(options.onStderr)],
    detached: options.isolated === true && process.platform !== 'win32',
    ...options.user,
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

  const isolated = options.isolated === true;
  const killNow = () => signalTree(child, isolated, 'SIGKILL');
  const settled = new AbortController();
  const cutShort = new Promise<'timeout' | 'abort'>((resolve) => {
    options.abort?.addEventListener('abort', () => resolve('abort'), { signal: settled.signal });
    if (options.timeoutSeconds === undefined) return;
    const timer = setTimeout(resolve, Math.min(options.timeoutSeconds * 1000, LONGEST_TIMER_MS), 'timeout');
    settled.signal.addEventListener('abort', () => clearTimeout(timer));
  });
  if (isolated) trackGroup(killNow, settled.signal);
  try {
    const first = await Promise.race([closed, cutShort]);
    if (typeof first !== 'string') return first;
    signalTree(child, isolated, 'SIGTERM');
    await Promise.race([closed, delay(GRACE_MS, undefined, { ref: false })]);
    // The leader may have obeyed while a descendant did not.
    killNow();
    child.stdout?.destroy();
    child.stderr?.destroy();
    return { ...(await closed), reason: first };
  } finally {
    settled.abort();
  }
}

const liveGroups = new Set<() => void>();

function killLiveGroups(): void {
  for (const kill of liveGroups) kill();
}

/** An isolated group hears nothing of our end, even of a crash or a closed pipe, unless we tell it. */
function trackGroup(kill: () => void, settled: AbortSignal): void {
  if (liveGroups.size === 0) process.on('exit', killLiveGroups);
  liveGroups.add(kill);
  settled.addEventListener('abort', () => {
    liveGroups.delete(kill);
    if (liveGroups.size === 0) process.off('exit', killLiveGroups);
  });
}

/** Runs `work` while Ctrl-C and its kin call `handler` and do not end this process. */
export async function whileCatchingSignals<T>(handler: (signal: string) => void, work: () => Promise<T>): Promise<T> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, handler);
  try {
    return await work();
  } finally {
    for (const signal of signals) process.off(signal, handler);
  }
}
