/** While a script waits for a probe, a copy of it runs on with guessed answers, and queues the probes that are to come. */
import type { Session } from '../../host/session.ts';
import type { ProbeService, Probes } from '../../probe/types.ts';
import type { ScriptRun } from '../../shell/run.ts';
import { DeferredContent, type StagedFiles } from '../../shell/staged-files.ts';
import { Tracer } from '../../shell/tracer.ts';
import type { ProgramCall, Result, World } from '../../shell/types.ts';
import { CompilerOutput } from './commands/compiler-output.ts';
import type { Caller } from './commands/types.ts';

type StandIn = (call: ProgramCall, caller: Caller) => Promise<Result | undefined>;

/** A pass ends after this many of the shell's pauses without new work; the script starts another if it waits again. */
const PATIENCE = 16;
/** A pass yields this often, so that the scheduler can keep the cores full. */
const TIME_SLICE_MS = 4;

/** How many top-level commands a pass may be ahead. All beyond a wrong guess is in vain, but batches need members. */
const LONGEST_LEAD = 160;

class Pass {
  cancelled = false;
  wake: () => void = () => {};
  readonly #probes: ProbeService;
  #seenWork: number;
  #idlePauses = 0;
  #yieldAt = performance.now() + TIME_SLICE_MS;

  constructor(probes: ProbeService) {
    this.#probes = probes;
    this.#seenWork = probes.newWork();
  }

  /** Until the script has come nearer, or the pass is cancelled. */
  async waitWhile(isFarAhead: () => boolean): Promise<void> {
    while (!this.cancelled && isFarAhead()) {
      await new Promise<void>((resume) => {
        this.wake = resume;
      });
    }
  }

  /** Throws to end the pass. */
  async proceed(): Promise<void> {
    if (performance.now() > this.#yieldAt) {
      await new Promise((resume) => setImmediate(resume));
      this.#yieldAt = performance.now() + TIME_SLICE_MS;
    }
    if (this.cancelled) throw new Error('the look-ahead has ended');
  }

  pause(): Promise<void> {
    const work = this.#probes.newWork();
    this.#idlePauses = work === this.#seenWork ? this.#idlePauses + 1 : 0;
    this.#seenWork = work;
    this.cancelled ||= this.#idlePauses > PATIENCE;
    return this.proceed();
  }
}

/** The copy shares content that has yet to be made, and must not have it made in the script's name. */
function detachDeferredContent(files: StagedFiles, probes: Probes): void {
  for (const [path, file] of files.changes()) {
    const content = typeof file === 'object' ? file.content : undefined;
    if (!(content instanceof DeferredContent) || content.text !== undefined) continue;
    files.write(path, content instanceof CompilerOutput ? content.askedOf(probes) : '');
  }
}

/** Looks ahead whenever `run` waits for something that nobody foresaw. Returns the function that stops it. */
export function startLookAhead(run: ScriptRun, probes: ProbeService, session: Session, standIn: StandIn): () => void {
  let current: Pass | undefined;

  // A script's flags grow with its answers, so all that came after a wrong guess is useless.
  const abandon = (): void => {
    if (!current) return;
    current.cancelled = true;
    current.wake();
    probes.withdrawGuesses();
  };

  const look = async (): Promise<void> => {
    abandon();
    const pass = new Pass(probes);
    current = pass;
    const caller: Caller = { session, probes: probes.guessing(), tracer: new Tracer(), guessing: true };
    const surround = (files: StagedFiles): World => {
      detachDeferredContent(files, caller.probes);
      return {
        files,
        locate: (name) => run.shell.world.locate?.(name),
        async standIn(call) {
          await pass.waitWhile(() => copy.position - run.position > LONGEST_LEAD);
          await pass.proceed();
          return standIn(call, caller);
        },
        start: async () => ({ status: 0 }),
        print() {},
        pause: () => pass.pause(),
      };
    };
    const copy = run.copy(surround);
    // If it is a real fault, the script will meet it.
    await session.trace.during('look ahead', () => copy.run(), 'look-ahead').catch(() => {});
  };

  const stopListening = probes.onWait(({ queued }) => (queued && current ? current.wake() : look()));
  return () => {
    stopListening();
    abandon();
  };
}
