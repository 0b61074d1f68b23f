/** Decides which probe process starts next, and keeps their number within `--jobs`. */
import { setMaxListeners } from 'node:events';
import { fail } from '../host/diagnostics.ts';
import { type RunOptions, type RunResult, run } from '../host/process.ts';
import type { Session } from '../host/session.ts';
import { joinWords } from '../host/shell-words.ts';

/** A program raises these itself. Any other signal comes from outside. */
const CRASHES: readonly string[] = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT'];

/** A real caller waits for it, it may be needed soon, it is needed only at the end of the run, or nobody wants it. */
export const Need = { now: 0, soon: 1, last: 2, never: 3 } as const;

/** Says how soon a piece of work is needed. That can become sooner after the work was queued. */
export class Ticket {
  #need: number;
  readonly #askers: Ticket[];
  /** The work is a batch that has already waited for its turn. */
  readonly admitted: boolean;

  constructor(need: number = Need.never, askers: Ticket[] = [], admitted = false) {
    this.#need = need;
    this.#askers = askers;
    this.admitted = admitted;
  }

  get need(): number {
    let need = this.#need;
    for (const asker of this.#askers) need = Math.min(need, asker.need);
    return need;
  }

  revise(need: number): void {
    this.#need = need;
  }

  addAsker(asker: Ticket): void {
    if (!this.#askers.includes(asker)) this.#askers.push(asker);
  }
}

export const URGENT = new Ticket(Need.now);

/** Work by key, done once, and as urgent as the most urgent of those who asked for it. */
export class Memo<T> {
  readonly #entries = new Map<string, { ticket: Ticket; result: Promise<T> }>();

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  get(key: string, asker: Ticket, compute: (ticket: Ticket) => Promise<T>): Promise<T> {
    const known = this.#entries.get(key);
    if (known) {
      known.ticket.addAsker(asker);
      return known.result;
    }
    const ticket = new Ticket(Need.never, [asker]);
    const result = compute(ticket);
    this.#entries.set(key, { ticket, result });
    return result;
  }
}

/**
 * `quick`: a few milliseconds, and everything else waits for it. `slow` starts early so that it does not end last.
 * The batches and `joint-link` gain members while they wait, the last from the compiles before it. An `early-link` is
 * a joint link that waits only while it grows, since a wrong guess at its answer would waste those compiles.
 */
export type Work = 'quick' | 'slow' | 'slow-batch' | 'ordinary' | 'batch' | 'joint-link' | 'early-link';

export interface Turn {
  readonly work: Work;
  readonly ticket: Ticket;
  readonly members?: { readonly length: number };
}

interface ProcessRequest extends Turn, Pick<RunOptions, 'cwd' | 'env' | 'input' | 'spooled'> {
  readonly title: string;
  readonly timeoutSeconds?: number | undefined;
  /** For a test program or a helper, whose crash is a result. SIGKILL is still the machine's doing. */
  readonly mayCrash?: boolean;
}

export interface Finished extends RunResult {
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
}

interface Waiting extends Turn {
  readonly start: (lane: number) => void;
  readonly takesSlot: boolean;
  /** Of an `early-link`: how many members it had when it last grew, and how many compiles have started since. */
  growth?: { readonly members: number; readonly overtaken: number };
}

const DEFAULT_TIMEOUT_SECONDS = 120;
const LONGEST_HOLD_MS = 200;
/** A joint link that somebody waits for goes ahead of guessed compiles once it has this many members. */
const WORTHWHILE_LINK = 24;

/** An early link has stopped growing once this many compiles have brought it no member. */
const LONGEST_STANDSTILL = 3;

function rank({ work, ticket, members, growth }: Waiting): number {
  const { need } = ticket;
  if (need === Need.never) return Number.POSITIVE_INFINITY;
  if (need === Need.last) return 8;
  const urgent = need === Need.now;
  if (work === 'quick' || ticket.admitted) return urgent ? 0 : 1;
  if (work === 'joint-link' || work === 'early-link') {
    const isWorthwhile = (members?.length ?? 0) >= WORTHWHILE_LINK;
    if (work === 'early-link' && (isWorthwhile || (growth?.overtaken ?? 0) >= LONGEST_STANDSTILL))
      return urgent ? 2 : 3;
    if (!urgent) return 7;
    return isWorthwhile ? 2 : 6;
  }
  if (urgent) return 2;
  return work === 'slow' || work === 'slow-batch' ? 3 : work === 'ordinary' ? 4 : 5;
}

export class Scheduler {
  readonly #session: Session;
  readonly #jobs: number;
  readonly #beforeDispatch: () => void;
  readonly #abort = new AbortController();
  readonly #running = new Map<number, Promise<unknown>>();
  readonly #holds = new Set<NodeJS.Timeout>();
  #waiting: Waiting[] = [];
  #awake = false;

  constructor(session: Session, jobs: number, beforeDispatch: () => void) {
    this.#session = session;
    this.#jobs = Math.max(1, jobs);
    this.#beforeDispatch = beforeDispatch;
    setMaxListeners(0, this.#abort.signal);
  }

  /** Resolves when a process for this work could start, without starting one. */
  turn(turn: Turn): Promise<void> {
    return new Promise((resolve) => this.#enqueue({ ...turn, takesSlot: false, start: () => resolve() }));
  }

  /** Throws if the process hangs or is killed. After `close()` it never settles, so nothing goes on from a cut-off result. */
  async run(command: readonly string[], request: ProcessRequest): Promise<Finished> {
    const seconds =
      request.timeoutSeconds ?? (Number(this.#session.env.TSCONFIGURE_PROBE_TIMEOUT) || DEFAULT_TIMEOUT_SECONDS);
    const result = await new Promise<Finished>((resolve, reject) => {
      const execute = async (lane: number): Promise<void> => {
        const end = this.#session.trace.begin(request.title, `job ${lane + 1}`, joinWords(command));
        const startedAt = Date.now();
        const { cwd, env, input, spooled } = request;
        const finished = await run(command, {
          cwd,
          env,
          input,
          spooled,
          timeoutMs: seconds * 1000,
          abort: this.#abort.signal,
        });
        end();
        this.#running.delete(lane);
        this.wake();
        if (!this.#abort.signal.aborted) resolve({ ...finished, startedAt });
      };
      this.#enqueue({
        ...request,
        takesSlot: true,
        start: (lane) => this.#running.set(lane, execute(lane).catch(reject)),
      });
    });
    const notes = [{ message: `the command was: ${joinWords(command)}` }];
    if (result.timedOut) {
      fail(`the probe for ${request.title} gave no answer in ${seconds} s, and was ended`, {
        notes,
        remedy: 'Run the command to see what it waits for, or set TSCONFIGURE_PROBE_TIMEOUT to more seconds.',
      });
    }
    if (result.signal && (result.signal === 'SIGKILL' || !request.mayCrash)) {
      fail(`the probe for ${request.title} was ended by ${result.signal}`, {
        notes,
        remedy: CRASHES.includes(result.signal)
          ? `${command[0]} has crashed. Repair it, or use another.`
          : 'Run configure again; if memory is short, with a lower --jobs.',
      });
    }
    // Windows programs end lines with CRLF, under Wine too.
    return {
      ...result,
      stdout: result.stdout.replaceAll('\r\n', '\n'),
      stderr: result.stderr.replaceAll('\r\n', '\n'),
    };
  }

  /** Whether any process is running or waiting. */
  get busy(): boolean {
    return this.#running.size > 0 || this.#waiting.some(({ ticket }) => ticket.need !== Need.never);
  }

  /** Keeps batches open until `until` settles. */
  hold(until: Promise<unknown>): void {
    const release = (): void => {
      clearTimeout(timer);
      this.#holds.delete(timer);
      this.wake();
    };
    const timer = setTimeout(release, LONGEST_HOLD_MS);
    this.#holds.add(timer);
    until.then(release, release);
  }

  /** Dispatches after the current tick, so that requests made together are seen together. */
  wake(): void {
    if (this.#awake || this.#abort.signal.aborted) return;
    this.#awake = true;
    setImmediate(() => {
      this.#awake = false;
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#waiting = [];
    this.#abort.abort();
    for (const timer of this.#holds) clearTimeout(timer);
    await Promise.all(this.#running.values());
  }

  #enqueue(waiting: Waiting): void {
    this.#waiting.push(waiting);
    this.wake();
  }

  #mayStart({ work, ticket }: Waiting): boolean {
    // One quick process may run beside a full set of compilers: the look-ahead stands still until it ends.
    const size = this.#running.size;
    if (work === 'quick' && size === this.#jobs) return size > 1 && ticket.need !== Need.last;
    return size < this.#jobs && (this.#holds.size === 0 || work === 'quick' || work === 'slow' || work === 'ordinary');
  }

  #overtakeEarlyLinks(): void {
    for (const link of this.#waiting) {
      if (link.work !== 'early-link') continue;
      const members = link.members?.length ?? 0;
      link.growth = { members, overtaken: link.growth?.members === members ? link.growth.overtaken + 1 : 0 };
    }
  }

  #dispatch(): void {
    if (this.#abort.signal.aborted) return;
    this.#beforeDispatch();
    for (;;) {
      let next: Waiting | undefined;
      let best = Number.POSITIVE_INFINITY;
      for (const waiting of this.#waiting) {
        const own = this.#mayStart(waiting) ? rank(waiting) : best;
        if (own < best) [next, best] = [waiting, own];
      }
      if (!next) return;
      this.#waiting.splice(this.#waiting.indexOf(next), 1);
      if (next.work === 'ordinary' && !next.ticket.admitted) this.#overtakeEarlyLinks();
      let lane = 0;
      while (this.#running.has(lane)) lane++;
      next.start(lane);
      // The slot stays free for one tick, in which the batch asks for its process.
      if (!next.takesSlot) break;
    }
    this.wake();
  }
}
