import type { Environment } from '../../host/environment.ts';
import { appendFile, readBytes, remove, writeFileAtomically } from '../../host/files.ts';
import { joinWords, quotePosix } from '../../host/shell-words.ts';
import { junitReport } from './junit.ts';
import { describeExit, isFailure, type Launch, type Outcome, type TestObserver, totalsTable } from './outcome.ts';

function ownVariables(launch: Launch, inherited: Environment): [string, string][] {
  return Object.entries(launch.env).filter(([name, value]) => inherited[name] !== value);
}

/** A line that repeats the test in a shell. */
export function commandLine(launch: Launch, inherited: Environment): string {
  const assignments = ownVariables(launch, inherited).map(([name, value]) => `${name}=${quotePosix(value)}`);
  return [...assignments, joinWords(launch.command ?? launch.test.program)].join(' ');
}

function textEntry(outcome: Outcome, inherited: Environment): string {
  const section = (name: string, text: string) => (text ? [`--- ${name}`, text.trimEnd()] : []);
  return [
    `=== ${outcome.launch.title}`,
    `result:   ${outcome.verdict} (${describeExit(outcome)})`,
    `started:  ${outcome.startedAt.toISOString()}`,
    `duration: ${outcome.seconds.toFixed(2)}s`,
    `command:  ${commandLine(outcome.launch, inherited)}`,
    ...outcome.remarks.map((remark) => `note:     ${remark}`),
    ...section('stdout', outcome.stdout),
    ...section('stderr', outcome.stderr),
    '\n',
  ].join('\n');
}

/** Meson's record, but `env` leaves out inherited variables: logs get published, and CI keeps secrets there. */
function jsonEntry(outcome: Outcome, inherited: Environment): string {
  return `${JSON.stringify({
    name: outcome.launch.title,
    stdout: outcome.stdout,
    result: outcome.verdict,
    is_fail: isFailure(outcome.verdict),
    starttime: outcome.startedAt.getTime() / 1000,
    duration: outcome.seconds,
    returncode: outcome.status,
    env: Object.fromEntries(ownVariables(outcome.launch, inherited)),
    command: outcome.launch.command ?? null,
    stderr: outcome.stderr || undefined,
  })}\n`;
}

/** Writes `<base>.txt` and `<base>.json` as the tests end, and the JUnit report after the last. */
export function logWriter(base: string, junitFile: string, inherited: Environment): TestObserver {
  writeFileAtomically(`${base}.txt`, '');
  writeFileAtomically(`${base}.json`, '');
  const ownReport = ({ launch }: Outcome) => launch.reportFile && readBytes(launch.reportFile)?.toString();
  return {
    started({ reportFile }) {
      if (reportFile) remove(reportFile);
    },
    finished(outcome) {
      appendFile(`${base}.txt`, textEntry(outcome, inherited));
      appendFile(`${base}.json`, jsonEntry(outcome, inherited));
    },
    done(outcomes) {
      appendFile(`${base}.txt`, totalsTable(outcomes));
      writeFileAtomically(junitFile, junitReport(outcomes, ownReport));
    },
  };
}
