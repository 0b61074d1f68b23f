import type { ProbeService } from '../../probe/types.ts';
import { forkAll } from './fork.ts';
import type { Guesswork } from './scope.ts';
import type { FileEvaluator } from './statements.ts';
import { UNKNOWN, type Value } from './values.ts';

/** A pass ends after this many statements that brought no new work; the evaluator starts another if it waits again. */
const PATIENCE = 400;
/** A pass pauses this often, so that the scheduler can keep the cores full. */
const TIME_SLICE_MS = 4;

async function runAll(forks: readonly FileEvaluator[]): Promise<void> {
  for (const [index, fork] of forks.entries()) {
    // An outer file stands at the call that entered the inner one.
    if (index > 0) fork.skipStatement();
    await fork.run();
  }
}

class Pass implements Guesswork {
  cancelled = false;
  /** Calls that were still at work when the pass went by, such as a pkg-config run. */
  readonly unfinished: Promise<unknown>[] = [];
  /** How many statements it has evaluated. */
  length = 0;
  readonly #probes: ProbeService;
  #end: number;
  #seenWork: number;
  #yieldAt = performance.now() + TIME_SLICE_MS;

  constructor(probes: ProbeService, minimumLength: number) {
    this.#probes = probes;
    this.#seenWork = probes.newWork();
    this.#end = Math.max(minimumLength, PATIENCE);
  }

  async settle(pending: Promise<Value | undefined>): Promise<Value | undefined> {
    const value = await new Promise<Value | undefined>((resolve, reject) => {
      const giveUp = setImmediate(() => {
        this.unfinished.push(pending.catch(() => {}));
        resolve(UNKNOWN);
      });
      pending.finally(() => clearImmediate(giveUp)).then(resolve, reject);
    });
    if (performance.now() > this.#yieldAt) {
      await new Promise((resume) => setImmediate(resume));
      this.#yieldAt = performance.now() + TIME_SLICE_MS;
    }
    return value;
  }

  // If it is a real fault, the real evaluation will meet it.
  failed(): void {}

  shouldStop(): boolean {
    const work = this.#probes.newWork();
    if (work !== this.#seenWork) this.#end = Math.max(this.#end, this.length + PATIENCE);
    this.#seenWork = work;
    return this.cancelled || ++this.length > this.#end;
  }
}

/** Looks ahead whenever `root` waits for something that nobody foresaw. Returns the function that stops it. */
export function startLookAhead(root: FileEvaluator, probes: ProbeService): () => void {
  const { trace } = root.scope.engine.run.session;
  let current: Pass | undefined;

  const look = async (minimumLength = 0): Promise<void> => {
    if (current) current.cancelled = true;
    const pass = new Pass(probes, minimumLength);
    current = pass;
    await trace.during('look ahead', () => runAll(forkAll(root, probes.guessing(), pass)), 'look-ahead');
    if (pass.unfinished.length === 0) return;
    // What was passed over can matter anywhere in the same stretch.
    void Promise.all(pass.unfinished).then(() => (pass.cancelled ? undefined : look(pass.length)));
  };

  const stopListening = probes.onWait(({ queued }) => (queued && current ? undefined : look()));
  return () => {
    stopListening();
    if (current) current.cancelled = true;
  };
}
