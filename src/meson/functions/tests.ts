import type { Program } from '../../graph/commands.ts';
import { type File, isAbsolutePath } from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { type CustomTarget, type CustomTargetIndex, type Executable, producer } from '../../graph/targets.ts';
import type { Test, TestSetup } from '../../graph/tests.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { type Arguments, type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { ENVIRONMENT, toEnvironment } from '../objects/environment.ts';
import { PROGRAM } from '../objects/program.ts';
import { LINKABLE } from '../targets/types.ts';
import { deferredWords, programWords, runnableWords } from './deferred-words.ts';
import { FILE } from './files.ts';
import { projectInfo } from './project-info.ts';

/** Benchmarks too. */
export const tests = (): Test[] => [];
export const testSetups = (): TestSetup[] => [];

function projectName({ project }: Context): string {
  return project.subproject || projectInfo(project).name;
}

const BENCHMARK = {
  effect: 'state',
  positional: {
    name: t.str,
    executable: t.object<Executable | Program | File | CustomTarget | CustomTargetIndex>(
      'executable',
      'program',
      'file',
      'custom_target',
      'custom_target_index',
    ),
  },
  keywords: {
    args: t.list(t.or(t.str, FILE, LINKABLE, PROGRAM)),
    depends: kw(t.list(LINKABLE), { since: '0.46.0' }),
    env: ENVIRONMENT,
    priority: kw(t.int, { default: 0, since: '0.52.0' }),
    protocol: kw(t.oneOf('exitcode', 'tap', 'gtest', 'rust'), { default: 'exitcode', since: '0.50.0' }),
    should_fail: kw(t.bool, { default: false }),
    suite: t.list(t.str),
    timeout: kw(t.int, { default: 30 }),
    verbose: kw(t.bool, { default: false, since: '0.62.0' }),
    workdir: t.str,
  },
} as const;

async function addTest(
  args: Arguments<typeof BENCHMARK>,
  context: Context,
  kind: Pick<Test, 'benchmark' | 'parallel'>,
): Promise<void> {
  const { name, executable, workdir } = args;
  if (workdir !== undefined && !isAbsolutePath(workdir)) {
    fail(`workdir must be an absolute path, not "${workdir}"`, { remedy: 'Start it with meson.current_source_dir().' });
  }
  if (name.includes(':')) context.warn(`a test's name cannot hold ":", so "${name}" has "_" in its place`);
  if (args.timeout <= 0) context.newIn('0.57.0', 'a test without a time limit');
  if (executable.type.startsWith('custom_target')) context.newIn('1.4.0', 'a custom target as the program of a test');
  if (args.args.some((arg) => typeof arg !== 'string' && arg.type === 'program')) {
    context.newIn('1.6.0', 'a program among the arguments of a test');
  }
  const project = projectName(context);
  const qualifier = project.replace(/[ :]/g, '_');
  const program = await runnableWords(context, executable);
  context.run.state.get(tests).push({
    ...kind,
    name: name.replaceAll(':', '_'),
    project,
    suites: (args.suite.length > 0 ? args.suite : ['']).map((label) => (label ? `${qualifier}:${label}` : qualifier)),
    program,
    args: args.args.flatMap((arg) => deferredWords(context, arg)),
    depends: args.depends.map((target) => producer(chooseLibrary(target)).id),
    environment: toEnvironment(args.env),
    workdir,
    timeout: args.timeout,
    protocol: args.protocol,
    priority: args.priority,
    shouldFail: args.should_fail,
    verbose: args.verbose,
  });
}

export const testBuiltins: readonly Builtin[] = [
  defineFunction(
    'test',
    {
      ...BENCHMARK,
      summary: 'Defines a test.',
      keywords: { ...BENCHMARK.keywords, is_parallel: kw(t.bool, { default: true }) },
    },
    (args, context) => addTest(args, context, { benchmark: false, parallel: args.is_parallel }),
  ),
  defineFunction(
    'benchmark',
    { ...BENCHMARK, summary: 'Defines a benchmark: a test that runs alone.' },
    (args, context) => addTest(args, context, { benchmark: true, parallel: false }),
  ),
  defineFunction(
    'add_test_setup',
    {
      summary: 'Names a way to run the tests, such as under Valgrind.',
      effect: 'state',
      positional: { name: t.str },
      keywords: {
        env: ENVIRONMENT,
        exclude_suites: kw(t.list(t.str), { since: '0.57.0' }),
        exe_wrapper: t.list(t.or(t.str, PROGRAM)),
        gdb: kw(t.bool, { default: false }),
        is_default: kw(t.bool, { default: false, since: '0.49.0' }),
        timeout_multiplier: kw(t.int, { default: 1 }),
      },
    },
    (args, context) => {
      if (!/^([a-z_]\w*:)?[a-z_]\w*$/i.test(args.name)) {
        fail(`"${args.name}" cannot name a test setup`, { remedy: 'Use letters, digits and "_", and no digit first.' });
      }
      if (args.timeout_multiplier <= 0) context.newIn('0.57.0', 'a test setup without time limits');
      const setups = context.run.state.get(testSetups);
      const rival = args.is_default ? setups.find((setup) => setup.isDefault) : undefined;
      if (rival)
        fail(`the test setup "${rival.name}" is already the default`, { remedy: 'Keep is_default on only one.' });
      const name = args.name.includes(':') ? args.name : `${projectName(context)}:${args.name}`;
      const earlier = setups.findIndex((setup) => setup.name === name);
      const [replaced] = earlier < 0 ? [] : setups.splice(earlier, 1);
      setups.push({
        name,
        isDefault: args.is_default || replaced?.isDefault === true,
        wrapper: args.exe_wrapper.flatMap((word) => (typeof word === 'string' ? word : programWords(word))),
        gdb: args.gdb,
        timeoutMultiplier: args.timeout_multiplier,
        environment: toEnvironment(args.env),
        excludeSuites: args.exclude_suites,
      });
    },
  ),
];
