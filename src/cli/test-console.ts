/** A test run as people watch it. */
import { lineSplitter } from '../host/lines.ts';
import { commandLine } from '../run/test/logs.ts';
import {
  describeExit,
  isFailure,
  isSkip,
  type Launch,
  type Outcome,
  type TestObserver,
  totalsTable,
  type Verdict,
} from '../run/test/outcome.ts';
import { annotate } from './github.ts';
import { isTerminal, print, showProgress, style } from './terminal.ts';

interface ConsoleSettings {
  readonly launches: readonly Launch[];
  readonly quiet: boolean;
  /** How many of a failed test's last lines to show, of each stream. None when zero. */
  readonly failureLines: number;
  readonly logFile: string | undefined;
}

const TICK_MS = 1000;
const WIDEST_TITLE = 70;

function painted(verdict: Verdict, width = 0): string {
  const colour = isFailure(verdict) ? style.red : verdict === 'OK' ? style.green : style.yellow;
  return colour(verdict.padEnd(width));
}

function details(outcome: Outcome): string {
  const { subtests, verdict } = outcome;
  const ran = subtests.filter((subtest) => !isSkip(subtest.verdict));
  const passed = ran.filter((subtest) => !isFailure(subtest.verdict)).length;
  if (outcome.status !== 0 && verdict !== 'OK') return describeExit(outcome);
  if (ran.length === 0) return '';
  return `${passed === ran.length ? passed : `${passed}/${ran.length}`} subtests passed`;
}

function lastLines(name: string, text: string, most: number): string[] {
  const lines = text.trimEnd().split('\n');
  if (text.trim() === '') return [];
  return [style.dim(lines.length > most ? `--- ${name}, last ${most} lines` : `--- ${name}`), ...lines.slice(-most)];
}

export function testConsole({ launches, quiet, failureLines, logFile }: ConsoleSettings): TestObserver {
  const titleWidth = launches.reduce((width, { title }) => Math.min(WIDEST_TITLE, Math.max(width, title.length)), 0);
  const total = String(launches.length);
  const running = new Map<Launch, { since: number; subtests: number; lines: ReturnType<typeof lineSplitter> }>();
  const numbers = new Map<Outcome, number>();

  const resultLine = (outcome: Outcome): string => {
    const position = `${String(numbers.get(outcome)).padStart(total.length)}/${total}`;
    const seconds = `${outcome.seconds.toFixed(2).padStart(7)}s`;
    const title = outcome.launch.title.padEnd(titleWidth);
    return `${position} ${title} ${painted(outcome.verdict, 14)} ${seconds}   ${details(outcome)}`.trimEnd();
  };
  const refresh = (): void => {
    const [oldest] = running;
    if (!oldest || oldest[0].interactive || !isTerminal(process.stdout)) return;
    const [{ title, timeoutSeconds }, { since, subtests }] = oldest;
    const time = `${Math.floor((Date.now() - since) / 1000)}${timeoutSeconds ? `/${timeoutSeconds}` : ''}s`;
    const more = [subtests > 0 && `${subtests} subtests`, running.size > 1 && `and ${running.size - 1} more`];
    showProgress(process.stdout, `[${numbers.size}/${total}] ${[title, time, ...more.filter(Boolean)].join('  ')}`);
  };
  const ticker = setInterval(refresh, TICK_MS).unref();
  // Lines of tests that run side by side say whose they are.
  const live = (launch: Launch, text: string) =>
    print(launch.parallel ? `${style.dim(`${launch.title}:`)} ${text}` : text);

  return {
    started(launch) {
      running.set(launch, { since: Date.now(), subtests: 0, lines: lineSplitter((line) => live(launch, line)) });
      if (launch.verbose) print(`${style.bold(launch.title)} ${style.dim(`>>> ${commandLine(launch, process.env)}`)}`);
      refresh();
    },
    output(launch, text) {
      if (launch.verbose) running.get(launch)?.lines.push(text);
    },
    subtest(launch, { number, name, verdict, explanation }) {
      const state = running.get(launch);
      if (state) state.subtests++;
      const why = explanation ? ` (${explanation})` : '';
      if (launch.verbose) live(launch, `  ${name || `subtest ${number}`} ${painted(verdict)}${why}`);
    },
    finished(outcome) {
      const { launch, remarks, stdout, stderr } = outcome;
      running.get(launch)?.lines.end();
      running.delete(launch);
      numbers.set(outcome, numbers.size + 1);
      const failed = isFailure(outcome.verdict);
      if (failed || !quiet) print(resultLine(outcome));
      if (failed || launch.verbose) for (const remark of remarks) print(`  ${remark}`);
      if (failed && !launch.verbose) print(style.dim(`>>> ${commandLine(launch, process.env)}`));
      // A verbose test's output has been shown, but for what was read as a protocol.
      if (failed && failureLines > 0 && (!launch.verbose || outcome.subtests.length > 0)) {
        const streams = [...lastLines('stdout', stdout, failureLines), ...lastLines('stderr', stderr, failureLines)];
        for (const line of streams) print(line);
      }
      if (failed) annotate('error', { message: `${launch.title}: ${outcome.verdict} (${describeExit(outcome)})` });
      refresh();
    },
    done(outcomes) {
      clearInterval(ticker);
      const failures = outcomes.filter((outcome) => isFailure(outcome.verdict));
      if (failures.length > 0) print(`\nSummary of Failures:\n\n${failures.map(resultLine).join('\n')}`);
      print(`\n${totalsTable(outcomes)}${logFile ? `\nFull log written to ${logFile}` : ''}`.trimEnd());
    },
  };
}
