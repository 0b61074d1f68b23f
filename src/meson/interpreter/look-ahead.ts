/**
 * While the evaluator waits for a probe, a copy of it runs on over the statements that follow. The copy changes
 * nothing and guesses each answer; all that it leaves behind is the queue of checks that the real one is about to ask for.
 */
import { type Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import type { ProbeService, Probes } from '../../probe/types.ts';
import { subexpressions } from '../syntax/walk.ts';
import type { Binding, Project } from './context.ts';
import type { Guesswork } from './scope.ts';
import type { FileEvaluator } from './statements.ts';
import { typeOf, UNKNOWN, type Value } from './values.ts';

/** A pass ends after this many statements that brought no new work; the evaluator starts another if it waits again. */
const PATIENCE = 400;
/** A pass pauses this often, so that the scheduler can keep the cores full. */
const TIME_SLICE_MS = 4;

/** A project's own refusal, from `error()` or `assert()`. */
export class Refusal extends DiagnosticError {}

/** Copies of the files in progress, innermost first. */
function forkAll(root: FileEvaluator, probes: Probes, guesswork: Guesswork): FileEvaluator[] {
  const engine = { ...root.scope.engine, probes, guesswork };
  const copies = new Map<Project, Map<string, Binding>>();
  const forks: FileEvaluator[] = [];
  for (let file: FileEvaluator | undefined = root; file; file = file.child) {
    const { project, variables } = file.scope;
    const copy = copies.get(project) ?? new Map(variables);
    copies.set(project, copy);
    forks.unshift(file.fork(engine, copy));
  }
  return forks;
}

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

const isVerdict = (value: Value): boolean => ['bool', 'dependency', 'program'].includes(typeOf(value));

/** Forgets the verdicts that led to a refusal, so that what follows from them is not reported again. */
function forgetGrounds(file: FileEvaluator): void {
  const { variables } = file.scope;
  for (const node of file.condition ? subexpressions(file.condition) : []) {
    const binding = node.kind === 'variable' ? variables.get(node.name) : undefined;
    if (node.kind === 'variable' && binding && isVerdict(binding.value)) variables.set(node.name, { value: UNKNOWN });
  }
}

const innermost = (file: FileEvaluator): FileEvaluator => (file.child ? innermost(file.child) : file);

const isUnmetNeed = (error: unknown): error is DiagnosticError =>
  error instanceof Refusal || (error instanceof DiagnosticError && error.diagnostic.requirement !== undefined);

/**
 * After `root` has failed for want of something, runs the look-ahead to the end with real answers, to find what else
 * is missing. Whatever depends on a failed statement is unknown there, so errors that only follow from it do not arise.
 */
export async function findOtherNeeds(root: FileEvaluator, probes: Probes, error: unknown): Promise<Diagnostic[]> {
  if (!isUnmetNeed(error)) return [];
  const subject = ({ requirement, message }: Diagnostic): string => requirement?.name ?? message;
  const found = new Map([[subject(error.diagnostic), error.diagnostic]]);
  let running: FileEvaluator | undefined;
  const forks = forkAll(root, probes.background(), {
    settle: (pending) => pending,
    shouldStop: () => false,
    failed(next) {
      if (next instanceof Refusal && running) forgetGrounds(innermost(running));
      if (isUnmetNeed(next) && !found.has(subject(next.diagnostic)))
        found.set(subject(next.diagnostic), next.diagnostic);
    },
  });
  for (running of forks) {
    if (running === forks[0] && error instanceof Refusal) forgetGrounds(running);
    running.skipStatement(running === forks[0] ? error : undefined);
    await running.run();
  }
  return [...found.values()].slice(1);
}
