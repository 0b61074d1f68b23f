import { setMaxListeners } from 'node:events';
import { lineSplitter } from '../../host/lines.ts';
import { whileCatchingSignals } from '../../host/signals.ts';
import { type Ending, supervise } from '../../host/supervise.ts';
import { isFailure, type Launch, type Outcome, type Subtest, type TestObserver, type Verdict } from './outcome.ts';
import { createJudge } from './protocols.ts';

/** Characters kept of each stream of a test. A runaway test must not exhaust the runner's memory. */
const OUTPUT_LIMIT = 16 * 2 ** 20;

class Capture {
  private kept = '';
  private cut = false;

  add(text: string): void {
    this.kept += text;
    if (this.kept.length <= 2 * OUTPUT_LIMIT) return;
    this.kept = this.kept.slice(-OUTPUT_LIMIT);
    this.cut = true;
  }

  get text(): string {
    return this.cut ? `[earlier output was dropped]\n${this.kept}` : this.kept;
  }
}

const CUT_SHORT: Readonly<Record<Ending['reason'], Verdict | undefined>> = {
  exit: undefined,
  timeout: 'TIMEOUT',
  abort: 'INTERRUPT',
  unstartable: 'ERROR',
};

const WHEN_FAILURE_IS_EXPECTED: Partial<Record<Verdict, Verdict>> = { OK: 'UNEXPECTEDPASS', FAIL: 'EXPECTEDFAIL' };

async function runOne(launch: Launch, observers: readonly TestObserver[], abort: AbortSignal): Promise<Outcome> {
  const startedAt = new Date();
  const start = performance.now();
  const subtests: Subtest[] = [];
  const [stdout, stderr] = [new Capture(), new Capture()];
  const outcome = (verdict: Verdict, status: number, remarks: readonly string[], signal?: string): Outcome => {
    const seconds = (performance.now() - start) / 1000;
    const output = { stdout: stdout.text, stderr: stderr.text };
    return { launch, verdict, status, signal, ...output, subtests, remarks, startedAt, seconds };
  };
  if (!launch.command) return outcome('SKIP', 77, ['it is built for another machine, and there is no exe_wrapper']);

  const judge = createJudge(launch.test.protocol);
  const lines = lineSplitter((line) => {
    const subtest = judge.readLine?.(line);
    if (!subtest) return;
    subtests.push(subtest);
    for (const observer of observers) observer.subtest?.(launch, subtest);
  });
  const listener = (capture: Capture, parsed: boolean) => (text: string) => {
    capture.add(text);
    if (parsed) lines.push(text);
    else for (const observer of observers) observer.output?.(launch, text);
  };
  const ending = await supervise(launch.command, {
    cwd: launch.cwd,
    env: launch.env,
    timeoutSeconds: launch.timeoutSeconds,
    abort,
    ...(!launch.interactive && {
      isolated: true,
      onStdout: listener(stdout, judge.readLine !== undefined),
      onStderr: listener(launch.mergeStderr ? stdout : stderr, false),
    }),
  });
  lines.end();

  const cutShort = CUT_SHORT[ending.reason];
  if (cutShort) {
    const remark = ending.reason === 'timeout' ? `it ran past its limit of ${launch.timeoutSeconds} s` : ending.error;
    return outcome(cutShort, ending.status, remark ? [remark] : [], ending.signal);
  }
  if (launch.interactive && judge.readLine) return outcome('IGNORED', ending.status, [], ending.signal);
  const { verdict, remarks } = judge.conclude(ending.status, subtests);
  const final = (launch.test.shouldFail && WHEN_FAILURE_IS_EXPECTED[verdict]) || verdict;
  return outcome(final, ending.status, ending.error ? [ending.error] : remarks, ending.signal);
}

interface Schedule {
  readonly jobs: number;
  /** Ends the running tests too, once this many have failed. Zero means never. */
  readonly maxFailures: number;
  /** Starts nothing more after a failure: what `--repeat` is looking for has been found. */
  readonly stopAtFailure: boolean;
}

/** Starts the tests in order. One that is not parallel waits for all others, and they for it. */
export async function runTests(
  launches: readonly Launch[],
  schedule: Schedule,
  observers: readonly TestObserver[],
): Promise<{ outcomes: Outcome[]; interrupted: boolean }> {
  const outcomes: Outcome[] = [];
  const running = new Map<Launch, Promise<void>>();
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  let failures = 0;
  let interrupted = false;

  const run = async (launch: Launch) => {
    for (const observer of observers) observer.started?.(launch);
    const outcome = await runOne(launch, observers, stop.signal);
    running.delete(launch);
    outcomes.push(outcome);
    for (const observer of observers) observer.finished?.(outcome);
    if (isFailure(outcome.verdict) && ++failures === schedule.maxFailures) stop.abort();
  };
  const waitForRoom = async (limit: number) => {
    while (running.size >= limit) await Promise.race(running.values());
  };
  const onSignal = (signal: string) => {
    // In a debugger, Ctrl-C is for the debugger.
    if (signal === 'SIGINT' && [...running.keys()].some((launch) => launch.interactive)) return false;
    interrupted = true;
    stop.abort();
    return true;
  };

  await whileCatchingSignals(onSignal, async () => {
    for (const launch of launches) {
      await waitForRoom(launch.parallel ? schedule.jobs : 1);
      if (stop.signal.aborted || (schedule.stopAtFailure && failures > 0)) break;
      running.set(launch, run(launch));
      if (!launch.parallel) await waitForRoom(1);
    }
    await waitForRoom(1);
  });
  for (const observer of observers) observer.done(outcomes);
  return { outcomes, interrupted };
}
