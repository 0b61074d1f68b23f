import { availableParallelism } from 'node:os';
import { storedResult } from '../configure/build-directory/stored-result.ts';
import { type PlannedTest, storedTestPlan } from '../graph/plans.ts';
import { failUsage } from '../host/diagnostics.ts';
import { basename, join, resolve } from '../host/paths.ts';
import { splitWords } from '../host/shell-words.ts';
import { type LaunchSettings, prepareLaunch } from '../run/test/launch.ts';
import { logWriter } from '../run/test/logs.ts';
import { isFailure, type Outcome, type TestObserver } from '../run/test/outcome.ts';
import { runTests } from '../run/test/runner.ts';
import { type Selection, selectTests, titleOf } from '../run/test/select.ts';
import { defineCommand, type FlagValues, JSON_FLAG, numberFlag, printJson } from './arguments.ts';
import { BUILD_DIR_FLAGS, findUsableBuildDir } from './build-directory.ts';
import { refreshConfiguration, runNinja } from './ninja.ts';
import { print } from './terminal.ts';
import { testConsole } from './test-console.ts';

const FLAGS = {
  ...BUILD_DIR_FLAGS,
  suite: { value: 'SUITE', repeats: true, help: 'Run only this suite' },
  'no-suite': { value: 'SUITE', repeats: true, help: 'Leave out this suite' },
  setup: { value: 'NAME', help: "Use one of the project's test setups" },
  slice: { value: 'I/N', help: 'Run the Ith of N shares of the tests' },
  benchmark: { help: 'Run the benchmarks, one at a time' },
  list: { help: 'List the chosen tests, and run none' },
  'no-rebuild': { help: 'Build nothing first' },
  'num-processes': { short: 'j', value: 'N', help: 'Run N tests at a time [MESON_NUM_PROCESSES, or one per core]' },
  repeat: { value: 'N', help: 'Run each test N times, and stop at the first failure' },
  maxfail: { value: 'N', help: 'Stop after N failures' },
  'timeout-multiplier': { short: 't', value: 'FACTOR', help: 'Scale the time limits; 0 lifts them' },
  'test-args': { value: 'WORDS', help: 'More arguments for each test' },
  wrapper: { value: 'COMMAND', help: 'Start each test through this command' },
  gdb: { help: 'Start each test in GDB' },
  'gdb-path': { value: 'PROGRAM', help: 'The GDB to use' },
  interactive: { short: 'i', help: 'Give each test the terminal, with no time limit' },
  verbose: { short: 'v', help: "Show the tests' output as it comes" },
  quiet: { short: 'q', help: 'Show only failures' },
  'print-errorlogs': { help: 'Show the output of failed tests (the default, but for "meson test")' },
  'max-lines': { value: 'N', help: "Show the last N lines of a failed test's output [100]" },
  'no-stdsplit': { help: 'Keep stdout and stderr as one stream' },
  logbase: { value: 'NAME', help: 'Name the logs in meson-logs/ so [testlog]' },
  junit: { value: 'FILE', help: 'Write the JUnit XML report here, not in meson-logs/', extra: true },
  ...JSON_FLAG,
} as const;

type Given = FlagValues<typeof FLAGS>;

/** `git bisect run` skips a commit that exits with this. */
const BUILD_FAILED = 125;

function sliceOf(text: string | undefined): Selection['slice'] {
  if (text === undefined) return undefined;
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split('/').map(Number) : [];
  return index >= 1 && index <= count
    ? { index, count }
    : failUsage(`--slice needs I/N with I from 1 to N, not "${text}"`);
}

function jobsOf(flags: Given): number {
  const { MESON_NUM_PROCESSES, MESON_TESTTHREADS } = process.env;
  const fromEnvironment = Number.parseInt(MESON_NUM_PROCESSES ?? MESON_TESTTHREADS ?? '', 10);
  const jobs = numberFlag('num-processes', flags['num-processes'], 'whole') || fromEnvironment;
  return flags.benchmark ? 1 : jobs > 0 ? jobs : availableParallelism();
}

function launchSettings(flags: Given, buildDir: string): LaunchSettings {
  if (flags.quiet && flags.verbose) failUsage('--quiet and --verbose contradict each other');
  if (flags.gdb && flags.wrapper) failUsage('--gdb is a wrapper itself', { remedy: 'Leave out --wrapper.' });
  return {
    buildDir,
    env: process.env,
    setup: flags.setup,
    jobs: jobsOf(flags),
    repeat: numberFlag('repeat', flags.repeat, 'positive') ?? 1,
    timeoutMultiplier: numberFlag('timeout-multiplier', flags['timeout-multiplier'], 'any'),
    wrapper: splitWords(flags.wrapper ?? ''),
    gdb: flags.gdb,
    gdbPath: flags['gdb-path'] ?? 'gdb',
    interactive: flags.interactive,
    extraArgs: splitWords(flags['test-args'] ?? ''),
    mergeStderr: flags['no-stdsplit'],
    verbosity: flags.quiet ? 'quiet' : flags.verbose ? 'verbose' : 'normal',
  };
}

/** Runs with a wrapper or a setup keep logs of their own. */
function logBase({ logbase = 'testlog', setup }: Given, { buildDir, wrapper: [wrapper] }: LaunchSettings): string {
  const variant = wrapper ? basename(wrapper) : setup?.replaceAll(':', '_');
  return join(buildDir, 'meson-logs', variant ? `${logbase}-${variant.replaceAll(' ', '_')}` : logbase);
}

const identity = ({ name, project, suites }: PlannedTest) => ({ name, project, suites });

const jsonReport: TestObserver = {
  done: (outcomes) =>
    printJson(
      outcomes.map(({ launch, verdict, status, seconds, subtests, remarks }: Outcome) => ({
        ...identity(launch.test),
        result: verdict,
        status,
        seconds,
        subtests,
        remarks,
      })),
    ),
};

async function test(flags: Given, patterns: readonly string[], showsFailures: boolean): Promise<number> {
  const buildDir = await findUsableBuildDir(flags);
  const settings = launchSettings(flags, buildDir);
  const maxFailures = numberFlag('maxfail', flags.maxfail, 'whole') ?? 0;
  const maxLines = numberFlag('max-lines', flags['max-lines'], 'whole') ?? 100;
  const { suite: suites, 'no-suite': excludedSuites, benchmark: benchmarks, setup } = flags;
  const selection = { benchmarks, patterns, suites, excludedSuites, setup, slice: sliceOf(flags.slice) };
  storedResult.read(buildDir);
  if (!flags['no-rebuild'] && (await refreshConfiguration(buildDir)) !== 0) return BUILD_FAILED;

  const plan = storedTestPlan.read(buildDir);
  const tests = selectTests(plan, selection);
  if (flags.json && (flags.list || tests.length === 0)) printJson(tests.map(identity));
  else if (tests.length === 0) print(plan.tests.length === 0 ? 'No tests defined.' : 'No suitable tests defined.');
  else if (flags.list) print(tests.map(titleOf).join('\n'));
  if (flags.list || tests.length === 0) return 0;

  const launches = Array.from({ length: settings.repeat }, (_, round) =>
    tests.map((chosen) => prepareLaunch(plan, chosen, round + 1, settings)),
  ).flat();
  const targets = flags['no-rebuild'] ? [] : [...new Set(tests.flatMap((chosen) => chosen.prerequisites))];
  if (targets.length > 0 && (await runNinja(buildDir, { targets, aside: true })) !== 0) return BUILD_FAILED;

  const base = logBase(flags, settings);
  const failureLines = showsFailures || flags['print-errorlogs'] ? maxLines : 0;
  const { outcomes, interrupted } = await runTests(
    launches,
    { jobs: settings.jobs, maxFailures, stopAtFailure: settings.repeat > 1 },
    [
      logWriter(base, flags.junit === undefined ? `${base}.junit.xml` : resolve(flags.junit), process.env),
      flags.json ? jsonReport : testConsole({ launches, quiet: flags.quiet, failureLines, logFile: `${base}.txt` }),
    ],
  );
  return interrupted ? 130 : Number(outcomes.some((outcome) => isFailure(outcome.verdict)));
}

const USAGE = {
  synopsis: 'test [PATTERN...]',
  description: 'Builds what the chosen tests need, and runs them. A pattern is [PROJECT:]NAME, with * ? and [a-z].',
  operands: 'any',
  flags: FLAGS,
} as const;

export const main = defineCommand(USAGE, (flags, patterns) => test(flags, patterns, true));

/** As Meson does, it shows the output of failures only when asked. */
export const mesonTest = defineCommand({ ...USAGE, synopsis: `meson ${USAGE.synopsis}` }, (flags, patterns) =>
  test(flags, patterns, false),
);
