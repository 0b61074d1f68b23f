import { applyEnvironment, type EnvironmentChange } from '../graph/environment.ts';
import { joinPath, relativePath } from '../graph/files.ts';
import { type PlannedTest, storedTestPlan } from '../graph/plans.ts';
import type { DeferredWord, Test, TestSetup } from '../graph/tests.ts';
import type { Outputs } from '../host/outputs.ts';

/** What tests and install scripts need to know of a target. */
export interface TestedTarget {
  readonly kind: 'executable' | 'library' | 'custom';
  /** Relative to the build directory, the main one first. */
  readonly outputs: readonly string[];
  readonly needsExeWrapper: boolean;
  readonly system: string;
  /** Absolute directories of the shared libraries that it needs at run time, and its own if it is one. */
  readonly libraryDirs: readonly string[];
}

export interface TargetContext {
  readonly outputs: Outputs;
  readonly buildDir: string;
  readonly exeWrapper?: readonly string[] | undefined;
  describe(id: string): TestedTarget;
}

/** The files that a word stands for, relative to the build directory. */
export function filesOfWord(word: Exclude<DeferredWord, string>, context: TargetContext): readonly string[] {
  const { outputs } = context.describe(word.target);
  if (word.output === undefined) return outputs;
  return outputs.filter((path) => path === word.output || path.endsWith(`/${word.output}`));
}

function targetIds(words: readonly DeferredWord[]): string[] {
  return words.flatMap((word) => (typeof word === 'string' ? [] : [word.target]));
}

function neededTargets(test: Test): string[] {
  return [...new Set([...targetIds(test.program), ...targetIds(test.args), ...test.depends])];
}

function argumentWords(word: DeferredWord, { workdir }: Test, context: TargetContext): readonly string[] {
  if (typeof word === 'string') return [word];
  const runnable = context.describe(word.target).kind === 'executable';
  return filesOfWord(word, context).map((path) => {
    if (workdir !== undefined) return relativePath(workdir, joinPath(context.buildDir, path));
    return runnable && !path.includes('/') ? `./${path}` : path;
  });
}

const WITHOUT_RUN_PATHS = new Set(['windows', 'cygwin']);

/** Run paths alone lose to an LD_LIBRARY_PATH that holds an installed copy of the same library. */
function libraryPathChanges(targets: readonly TestedTarget[]): EnvironmentChange[] {
  const values = [...new Set(targets.flatMap((target) => target.libraryDirs))];
  if (values.length === 0) return [];
  const darwin = targets.some((target) => target.system === 'darwin');
  const names = darwin ? ['LD_LIBRARY_PATH', 'DYLD_LIBRARY_PATH'] : ['LD_LIBRARY_PATH'];
  return names.map((name) => ({ action: 'prepend', name, values, separator: ':' }));
}

export function dllDirectories(targets: readonly TestedTarget[]): string[] {
  return [...new Set(targets.flatMap(({ system, libraryDirs }) => (WITHOUT_RUN_PATHS.has(system) ? libraryDirs : [])))];
}

function planTest(test: Test, context: TargetContext): PlannedTest {
  const { depends: _, ...properties } = test;
  const targets = neededTargets(test).map((id) => context.describe(id));
  const isForeign = (id: string) => context.describe(id).needsExeWrapper;
  const [programId] = targetIds(test.program);
  const foreignProgram =
    programId !== undefined && isForeign(programId) && context.describe(programId).kind === 'executable';
  return {
    ...properties,
    program: test.program.flatMap((word) =>
      typeof word === 'string' ? word : joinPath(context.buildDir, filesOfWord(word, context)[0] ?? ''),
    ),
    args: test.args.flatMap((word) => argumentWords(word, test, context)),
    environment: [
      ...test.environment,
      ...libraryPathChanges(targets.filter((target) => !WITHOUT_RUN_PATHS.has(target.system))),
    ],
    origin: programId === undefined ? 'external' : foreignProgram ? 'foreign' : 'built',
    involvesForeignCode: neededTargets(test).some(isForeign),
    prerequisites: targets.flatMap((target) => target.outputs),
    dllDirectories: dllDirectories(targets),
  };
}

function introspection(test: Test, planned: PlannedTest) {
  return {
    cmd: [...planned.program, ...planned.args],
    env: applyEnvironment({}, planned.environment),
    name: test.name,
    workdir: test.workdir ?? null,
    timeout: test.timeout,
    suite: test.suites,
    is_parallel: test.parallel,
    priority: test.priority,
    protocol: test.protocol,
    depends: neededTargets(test),
    extra_paths: planned.dllDirectories,
  };
}

/** Writes the runner's plan and the introspection of tests, and returns what must be built before they run. */
export function writeTestPlan(
  request: TargetContext & { readonly tests: readonly Test[]; readonly setups: readonly TestSetup[] },
): { testPrerequisites: string[]; benchmarkPrerequisites: string[] } {
  const rows = [...request.tests]
    .sort((a, b) => b.priority - a.priority)
    .map((test) => ({ test, planned: planTest(test, request) }));
  const publish = (name: 'tests' | 'benchmarks') => {
    const own = rows.filter(({ test }) => test.benchmark === (name === 'benchmarks'));
    const listing = own.map(({ test, planned }) => introspection(test, planned));
    request.outputs.write(`meson-info/intro-${name}.json`, JSON.stringify(listing));
    return [...new Set(own.flatMap(({ planned }) => planned.prerequisites))];
  };
  storedTestPlan.write(request.outputs, {
    tests: rows.map(({ planned }) => planned),
    setups: request.setups,
    exeWrapper: request.exeWrapper,
  });
  return { testPrerequisites: publish('tests'), benchmarkPrerequisites: publish('benchmarks') };
}
