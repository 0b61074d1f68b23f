import type { PlannedTest } from '../../graph/plans.ts';

/** The names are Meson's, since tools read them from the logs. */
export type Verdict =
  'OK' | 'FAIL' | 'SKIP' | 'EXPECTEDFAIL' | 'UNEXPECTEDPASS' | 'TIMEOUT' | 'INTERRUPT' | 'ERROR' | 'IGNORED';

export interface Subtest {
  readonly number: number;
  readonly name: string;
  readonly verdict: Verdict;
  readonly explanation?: string | undefined;
}

/** One run of one test, ready to start. */
export interface Launch {
  readonly test: PlannedTest;
  readonly title: string;
  /** Absent when the program cannot run on this machine. */
  readonly command: readonly string[] | undefined;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  readonly timeoutSeconds: number | undefined;
  readonly parallel: boolean;
  readonly verbose: boolean;
  /** The test has the terminal to itself, and nothing is captured. */
  readonly interactive: boolean;
  readonly mergeStderr: boolean;
  /** Where a GoogleTest program writes its own JUnit report. */
  readonly reportFile?: string | undefined;
}

export interface Outcome {
  readonly launch: Launch;
  readonly verdict: Verdict;
  /** The exit status, or minus the number of the signal that ended it. */
  readonly status: number;
  readonly signal?: string | undefined;
  readonly stdout: string;
  readonly stderr: string;
  readonly subtests: readonly Subtest[];
  /** What the runner has to say: faults in the protocol, or why the program did not run. */
  readonly remarks: readonly string[];
  readonly startedAt: Date;
  readonly seconds: number;
}

export interface TestObserver {
  started?(launch: Launch): void;
  output?(launch: Launch, text: string): void;
  subtest?(launch: Launch, subtest: Subtest): void;
  finished?(outcome: Outcome): void;
  done(outcomes: readonly Outcome[]): void;
}

export function isFailure(verdict: Verdict): boolean {
  return ['FAIL', 'UNEXPECTEDPASS', 'TIMEOUT', 'INTERRUPT', 'ERROR'].includes(verdict);
}

export function isSkip(verdict: Verdict): boolean {
  return verdict === 'SKIP' || verdict === 'IGNORED';
}

export function describeExit({ status, signal }: Outcome): string {
  return signal ? `killed by ${signal}` : `exit status ${status}`;
}

const TOTALS: readonly { label: string; verdicts: readonly Verdict[]; always?: true }[] = [
  { label: 'Ok', verdicts: ['OK'], always: true },
  { label: 'Expected Fail', verdicts: ['EXPECTEDFAIL'] },
  { label: 'Fail', verdicts: ['FAIL', 'ERROR', 'INTERRUPT'], always: true },
  { label: 'Unexpected Pass', verdicts: ['UNEXPECTEDPASS'] },
  { label: 'Skipped', verdicts: ['SKIP'] },
  { label: 'Ignored', verdicts: ['IGNORED'] },
  { label: 'Timeout', verdicts: ['TIMEOUT'] },
];

/** The closing table, laid out as scripts written for Meson expect it. */
export function totalsTable(outcomes: readonly Outcome[]): string {
  return TOTALS.flatMap(({ label, verdicts, always }) => {
    const count = outcomes.filter((outcome) => verdicts.includes(outcome.verdict)).length;
    return count > 0 || always ? [`${`${label}:`.padEnd(19)}${count}\n`] : [];
  }).join('');
}
