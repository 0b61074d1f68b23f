import { basename, delimiter, join } from 'node:path';
import { applyEnvironment, type EnvironmentChange } from '../../graph/environment.ts';
import type { PlannedTest, TestPlan } from '../../graph/plans.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Launch } from './outcome.ts';
import { readsOutput } from './protocols.ts';
import { setupFor, titleOf } from './select.ts';

export interface LaunchSettings {
  readonly buildDir: string;
  readonly env: Environment;
  readonly setup?: string | undefined;
  readonly jobs: number;
  readonly repeat: number;
  /** Zero or less lifts every time limit. When absent, the setup's applies. */
  readonly timeoutMultiplier?: number | undefined;
  readonly wrapper: readonly string[];
  readonly gdb: boolean;
  readonly gdbPath: string;
  readonly interactive: boolean;
  readonly extraArgs: readonly string[];
  readonly mergeStderr: boolean;
  readonly verbosity: 'quiet' | 'normal' | 'verbose';
}

const ABORT_ON_ERROR = 'halt_on_error=1:abort_on_error=1:print_summary=1';

/** Settings that turn memory faults into failures. A value that the user or the test gave stays. */
function strictDefaults(test: PlannedTest, wrapper: readonly string[]): Record<string, string> {
  return {
    ...(!test.benchmark && { MALLOC_PERTURB_: String(1 + Math.floor(Math.random() * 255)) }),
    ASAN_OPTIONS: ABORT_ON_ERROR,
    UBSAN_OPTIONS: `${ABORT_ON_ERROR}:print_stacktrace=1`,
    MSAN_OPTIONS: `${ABORT_ON_ERROR}:print_stacktrace=1`,
    ...(wrapper[0]?.includes('valgrind') && { VALGRIND_OPTS: '--error-exitcode=1' }),
  };
}

function dllSearchChanges({ dllDirectories }: PlannedTest, exeWrapper: readonly string[]): EnvironmentChange[] {
  if (dllDirectories.length === 0) return [];
  if (!exeWrapper.some((word) => basename(word).startsWith('wine'))) {
    return [{ action: 'prepend', name: 'PATH', values: dllDirectories, separator: delimiter }];
  }
  return [{ action: 'prepend', name: 'WINEPATH', values: dllDirectories.map((path) => `Z:${path}`), separator: ';' }];
}

export function prepareLaunch(plan: TestPlan, test: PlannedTest, iteration: number, settings: LaunchSettings): Launch {
  const setup = setupFor(plan, test, settings.setup);
  if (setup?.wrapper.length && settings.wrapper.length > 0) {
    fail(`the test setup "${setup.name}" has a wrapper of its own`, { remedy: 'Leave out --wrapper.' });
  }
  const gdb = settings.gdb || setup?.gdb === true;
  const wrapper = gdb
    ? [settings.gdbPath, '--quiet', ...(settings.repeat > 1 ? ['-ex', 'run', '-ex', 'quit'] : []), '--args']
    : [...settings.wrapper, ...(setup?.wrapper ?? [])];
  const exeWrapper = test.involvesForeignCode ? (plan.exeWrapper ?? []) : [];

  const env = applyEnvironment(settings.env, [
    ...(setup?.environment ?? []),
    ...test.environment,
    ...dllSearchChanges(test, exeWrapper),
  ]);
  for (const [name, value] of Object.entries(strictDefaults(test, wrapper))) env[name] ||= value;
  if (exeWrapper.length > 0) env.MESON_EXE_WRAPPER = joinWords(exeWrapper);
  env.MESON_TEST_ITERATION = String(iteration);

  const cwd = test.workdir ?? settings.buildDir;
  const reportFile = test.protocol === 'gtest' ? join(cwd, `${test.name}.xml`) : undefined;
  const foreign = test.origin === 'foreign';
  const command = [
    ...wrapper,
    ...(foreign ? exeWrapper : []),
    ...test.program,
    ...test.args,
    ...settings.extraArgs,
    ...(reportFile ? [`--gtest_output=xml:${reportFile}`] : []),
  ];
  const interactive = gdb || settings.interactive;
  const multiplier = settings.timeoutMultiplier ?? setup?.timeoutMultiplier ?? 1;
  return {
    test,
    title: titleOf(test),
    command: foreign && exeWrapper.length === 0 ? undefined : command,
    cwd,
    env,
    timeoutSeconds: interactive || test.timeout <= 0 || multiplier <= 0 ? undefined : test.timeout * multiplier,
    parallel: test.parallel && settings.jobs > 1 && !interactive,
    verbose: settings.verbosity !== 'quiet' && (test.verbose || interactive || settings.verbosity === 'verbose'),
    interactive,
    mergeStderr: settings.mergeStderr && !readsOutput(test.protocol),
    reportFile,
  };
}
