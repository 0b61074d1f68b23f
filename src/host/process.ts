/** Starting programs, without a shell. */
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { inheritedSlots } from './descriptors.ts';
import { fail } from './diagnostics.ts';
import type { Environment } from './environment.ts';
import { exists } from './files.ts';
import { findOnPath } from './path-search.ts';
import { onWindows } from './paths.ts';
import { endTrees, signalEach, withDescendants } from './process-tree.ts';
import { onInterrupt, whileCatchingSignals } from './signals.ts';
import { Spool, spoolsHaveRoom } from './spool.ts';
import { writeTo } from './standard-streams.ts';
import { whyNeverRan, whyNotStarted } from './start-failure.ts';
import { decodeOutput } from './text.ts';

export interface RunOptions {
  readonly cwd?: string | undefined;
  /** The whole environment; this process's when absent. */
  readonly env?: Environment | undefined;
  readonly input?: string | Uint8Array | undefined;
  /** Ends the program and all that it started. */
  readonly timeoutMs?: number | undefined;
  /** Likewise. */
  readonly abort?: AbortSignal | undefined;
  /** Collects the output in spools, which is cheaper. The program must write nothing after its exit, and bear a rerun. */
  readonly spooled?: boolean | undefined;
}

export interface RunResult {
  /** 127 when it could not start, and 128 plus the signal's number when one ended it. */
  readonly status: number;
  readonly stdout: string;
  readonly stdoutBytes: Buffer;
  readonly stderr: string;
  readonly signal?: NodeJS.Signals | undefined;
  readonly timedOut: boolean;
  /** Why it could not start, such as `ENOENT`. */
  readonly startError?: string | undefined;
  /** The same in words. It is also set where a shell or `env` started in the program's place, and gave up. */
  readonly obstacle?: string | undefined;
}

let childProcess: typeof import('node:child_process') | undefined;

/** A run with a filled cache starts no program, and need not load the module. */
function spawn(program: string, args: readonly string[], options: SpawnOptions): ChildProcess {
  childProcess ??= createRequire(import.meta.filename)('node:child_process') as NonNullable<typeof childProcess>;
  return childProcess.spawn(program, args, options);
}

/** A bare chroot has none, and no program starts there with an ignored input. */
const hasNullDevice = onWindows || exists('/dev/null');

const GRACE_MS = 300;

/** The children that are running, and whether each leads a process group. */
const running = new Map<ChildProcess, boolean>();

/** Signals a child that was started `detached`, and all its descendants. */
export function endProcessGroup(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL'): void {
  if (child.pid === undefined) return;
  if (onWindows) {
    spawn('taskkill', ['/pid', String(child.pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => child.kill());
    return;
  }
  signalEach([-child.pid], signal);
}

/** For a process that is about to end. A detached child does not get the terminal's Ctrl-C, and none gets our SIGTERM. */
export function endAllProcesses(): void {
  const others: number[] = [];
  for (const [child, leadsGroup] of running) {
    if (leadsGroup || onWindows) endProcessGroup(child);
    else if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) others.push(child.pid);
  }
  running.clear();
  if (others.length > 0) endTrees(others, GRACE_MS);
}

function quoteForBatchFile(word: string): string {
  const quoted = `"${word.replace(/(\\*)"/g, '$1$1\\"').replace(/(\\+)$/, '$1$1')}"`;
  return quoted.replace(/[()%!^"<>&|]/g, '^$&');
}

type Stream = 'ignore' | 'inherit' | 'pipe' | number;

interface StartOptions extends SpawnOptions {
  readonly stdio: [input: Stream, output: Stream, errors: Stream];
}

/** The general form, for callers that stream. A `detached` child leads a process group of its own. */
export function startProcess(command: readonly string[], options: StartOptions): ChildProcess {
  const [name, ...args] = command;
  if (!name) fail('cannot run an empty command');
  if (command.some((word) => word.includes('\0'))) fail(`cannot run ${name}: an argument holds a NUL character`);
  const program = onWindows ? (findOnPath(name, options.env ?? process.env) ?? name) : name;
  const settings = {
    ...options,
    stdio: [...options.stdio, ...inheritedSlots()],
    detached: options.detached === true && !onWindows,
    windowsHide: true,
  };
  const child =
    onWindows && /\.(bat|cmd)$/i.test(program)
      ? spawn(
          process.env.COMSPEC ?? 'cmd.exe',
          ['/d', '/s', '/c', `""${program}" ${args.map(quoteForBatchFile).join(' ')}"`],
          {
            ...settings,
            windowsVerbatimArguments: true,
          },
        )
      : spawn(program, args, settings);
  running.set(child, options.detached === true);
  const withdraw = onInterrupt(endAllProcesses);
  child.once('close', () => {
    running.delete(child);
    withdraw();
  });
  return child;
}

export function exitStatus(code: number | null, signal: NodeJS.Signals | null): number {
  return code ?? 128 + (signal ? constants.signals[signal] : 0);
}

function notStarted([name = '']: readonly string[], error: NodeJS.ErrnoException, options: RunOptions): RunResult {
  const startError = error.code ?? error.message;
  const obstacle = whyNotStarted(name, error, options);
  const stderr = `cannot run ${name}: ${obstacle}\n`;
  return { status: 127, stdout: '', stdoutBytes: Buffer.alloc(0), stderr, timedOut: false, startError, obstacle };
}

function collect(command: readonly string[], options: RunOptions, out?: Spool, errors?: Spool): Promise<RunResult> {
  const { cwd, env, input, timeoutMs, abort } = options;
  return new Promise((resolve) => {
    let child: ChildProcess;
    try {
      child = startProcess(command, {
        cwd,
        env,
        detached: timeoutMs !== undefined || abort !== undefined,
        stdio: [
          input === undefined && hasNullDevice ? 'ignore' : 'pipe',
          out?.descriptor ?? 'pipe',
          errors?.descriptor ?? 'pipe',
        ],
      });
    } catch (error) {
      resolve(notStarted(command, error as NodeJS.ErrnoException, options));
      return;
    }
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    let timedOut = false;
    const end = (): void => endProcessGroup(child);
    const expire = (): void => {
      timedOut = true;
      end();
    };
    const timer = timeoutMs === undefined ? undefined : setTimeout(expire, timeoutMs);
    abort?.addEventListener('abort', end);
    child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk));
    // A program may exit without reading its input.
    child.stdin?.on('error', () => {}).end(input);
    let startError: Error | undefined;
    child.on('error', (error) => {
      startError = error;
      resolve(notStarted(command, error, options));
    });
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      abort?.removeEventListener('abort', end);
      // The spools are closed by now.
      if (startError) return;
      const stdoutBytes = out?.read() ?? Buffer.concat(stdout);
      const status = exitStatus(code, signal);
      const said = decodeOutput(errors?.read() ?? Buffer.concat(stderr));
      const obstacle = whyNeverRan(command[0] ?? '', status, said, options);
      resolve({
        status,
        stdout: decodeOutput(stdoutBytes),
        stdoutBytes,
        stderr: obstacle ? `cannot run ${command[0]}: ${obstacle}\n` : said,
        obstacle,
        signal: signal ?? undefined,
        timedOut,
      });
    });
  });
}

async function collectInSpools(command: readonly string[], options: RunOptions): Promise<RunResult> {
  const spools = [Spool.open(), Spool.open()];
  const result = await collect(command, options, ...spools);
  const whole = spoolsHaveRoom();
  for (const spool of spools) spool?.close();
  return whole || result.timedOut || options.abort?.aborted ? result : collect(command, options);
}

/** Runs a program and collects its output. A failure of the program is a result, never an exception. */
export function run(command: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  return options.spooled && spoolsHaveRoom() ? collectInSpools(command, options) : collect(command, options);
}

/** Runs a program on this process's terminal, and returns its exit status. What a signal means is left to the program. */
export async function runInForeground(
  command: readonly string[],
  options: Pick<RunOptions, 'cwd' | 'env'> = {},
): Promise<number> {
  const [name = ''] = command;
  const child = startProcess(command, { ...options, stdio: ['inherit', 'inherit', 'inherit'] });
  const passOn = (signal: NodeJS.Signals): boolean => {
    // A terminal has told the program itself.
    const hasHeard = signal === 'SIGINT' && process.stdin.isTTY;
    if (!hasHeard && child.pid !== undefined) signalEach(withDescendants([child.pid]), signal);
    return !hasHeard;
  };
  const ended = new Promise<number | Error>((resolve) => {
    child.on('error', resolve).on('close', (code, signal) => resolve(exitStatus(code, signal)));
  });
  const outcome = await whileCatchingSignals(passOn, () => ended);
  if (outcome instanceof Error) fail(`cannot run ${name}: ${whyNotStarted(name, outcome, options)}`);
  const obstacle = whyNeverRan(name, outcome, undefined, options);
  if (obstacle) writeTo(process.stderr, `cannot run ${name}: ${obstacle}\n`);
  return outcome;
}
