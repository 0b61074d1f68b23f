/** The stage for a tree with a `configure` script: the script is run, and tsconfigure is the Meson that it starts. */
import { DiagnosticError, fail, failUsage } from '../../host/diagnostics.ts';
import { join } from '../../host/paths.ts';
import type { Reporter } from '../../host/session.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import type { PkgConfigTool, ProbeService, Probes } from '../../probe/types.ts';
import { isName } from '../../shell/expansion/parameters.ts';
import { Sources } from '../../shell/source.ts';
import { freshenHostMakefile, warnOfPathsForMake, writeForwardingMakefile } from '../build-directory/make-support.ts';
import type { StageContext } from '../context.ts';
import type { Checked } from '../declared/run.ts';
import type { Check } from '../declared/types.ts';
import { givenValue } from '../flags/settings.ts';
import type { EmulatorPreparation } from '../preparation.ts';
import { detectHost } from '../toolchain/host.ts';
import { hostPkgConfig, requireHostPkgConfig } from '../toolchain/host-packages.ts';
import { chooseTools, type Tools } from '../toolchain/tools.ts';
import type { Tree } from '../tree.ts';
import { environmentAfter, scriptArguments, scriptEnvironment } from './arguments.ts';
import { runToSetup } from './attempts.ts';
import { CommandTable } from './commands/index.ts';
import { pythonOfMeson } from './commands/meson.ts';
import { decideDocumentation } from './commands/sphinx.ts';
import { compilerFault } from './diagnosis.ts';
import { wordsOf } from './escaping.ts';
import { readFailure } from './failure.ts';
import {
  assignmentsIn,
  HOST_MAKEFILE,
  machineFilesFor,
  nameLauncher,
  quoteMachineFile,
  wordListsOf,
} from './hand-over.ts';
import { keepingParser } from './parser.ts';
import type { Runner } from './runner.ts';
import { saveFiles } from './saving.ts';
import { readSetup, withDefinitions } from './setup.ts';

export interface ScriptRequest {
  readonly args: readonly string[];
  /** What the config file declares. */
  readonly checks: readonly Check[];
  ninja(): Promise<string>;
}

const SET_BY_SHELL = ['PWD', 'OLDPWD', 'IFS', 'OPTIND', 'PPID'];

/** The host's pkg-config, where it is not simply the one that the script will choose. */
async function packageSearch(context: StageContext, tools: Tools, probes: Probes): Promise<PkgConfigTool | undefined> {
  if (!tools.cross && !tools.sysroot) return undefined;
  const host = await detectHost(context, tools, probes);
  requireHostPkgConfig(context, host);
  return hostPkgConfig(context, host);
}

/** What the script has printed: its news as lines, and its complaints as warnings. */
function report(runner: Runner, reporter: Reporter): void {
  const pieces = runner.printed.splice(0);
  for (const position of new Set(pieces.map((piece) => piece.position))) {
    for (const stream of ['stdout', 'stderr']) {
      const own = pieces.filter((piece) => piece.position === position && piece.stream === stream);
      const text = own
        .map((piece) => piece.text)
        .join('')
        .trim();
      if (text === '') continue;
      if (stream === 'stdout' && !/^warning\b/i.test(text)) reporter.line(text);
      else reporter.warning({ message: text.replace(/^warning[:,]?\s*/i, ''), place: own[0]?.place });
    }
  }
}

/** Scripts drop this flag without a word. */
function requirePlugins({ settings }: StageContext, options: readonly OptionSetting[]): void {
  const dropped =
    givenValue({ options }, 'tcg_interpreter') === 'true' && givenValue({ options }, 'plugins') === undefined;
  if (dropped && settings.flags.toggle('plugins')) {
    failUsage('--enable-plugins: the TCG interpreter rules out plugins', { remedy: 'Leave out --enable-plugins.' });
  }
}

/** Runs what the script does after Meson. */
async function finishScript(runner: Runner, context: StageContext, launcher: string, probes: Probes): Promise<void> {
  const { session } = context;
  const stop = await runner.afterSetup();
  if (stop.kind === 'setup') fail('configure starts Meson a second time', { place: stop.call.place });
  if (stop.status !== 0) throw new DiagnosticError(readFailure(runner, stop).diagnostic);
  report(runner, session.reporter);
  nameLauncher(runner.files, session.buildDir, launcher);
  await saveFiles(runner.files, session, probes, true);
  freshenHostMakefile(context);
  writeForwardingMakefile(context);
}

export async function prepareScriptedTree(
  context: StageContext,
  script: NonNullable<Tree['script']>,
  { args, checks, ninja }: ScriptRequest,
  probes: ProbeService,
): Promise<EmulatorPreparation> {
  const { session } = context;
  const tools = chooseTools(context);
  const commands = new CommandTable(context, probes);
  const asProgram = (command: readonly string[]): string => commands.tools.pythonProgram(command);
  const given = scriptArguments(context, args, tools, asProgram);
  warnOfPathsForMake(context);
  const packages = await packageSearch(context, tools, probes);
  const env = scriptEnvironment(context, tools, packages, asProgram);
  // The early probes start while the script is parsed.
  await probes.pause();
  const sources = new Sources(keepingParser(probes));
  const source = sources.of(script.file, script.text);
  commands.ninja = await ninja();
  const setting = { context, source, sources, commands, env, probes, tools, declaredFlags: [] };
  const reached = await session.trace.during('run the script', async (): Promise<Checked> => {
    if (checks.length === 0) return { ...(await runToSetup(setting, given)), options: [], reasons: [] };
    const { runWithChecks } = await import('../declared/run.ts');
    return runWithChecks(setting, given, checks);
  });
  const { runner, call, faults } = reached;
  const { files, tracer } = runner;
  const [fault, ...otherFaults] = faults;
  if (!fault) report(runner, session.reporter);

  const setup = readSetup(call, context, runner);
  const unspelled = [...setup.crossFiles, ...setup.nativeFiles].flatMap((path) => quoteMachineFile(files, path));
  const handed = withDefinitions([...unspelled, ...setup.options, ...reached.options], context, args);
  const { docs, options } = await decideDocumentation(commands.tools, handed, files);
  const variables = assignmentsIn(files, join(session.buildDir, HOST_MAKEFILE));
  if (!variables.has('CONFIG_PLUGIN')) requirePlugins(context, options);
  const ownPython = await pythonOfMeson(call, commands.tools, variables.get('PYTHON'), probes);
  const launcher = commands.tools.mesonLauncher;
  nameLauncher(files, session.buildDir, launcher);
  await saveFiles(files, session, probes, false);
  return {
    ...machineFilesFor(context, setup, tools, packages),
    ownPython,
    options,
    docs,
    targets: wordsOf(variables.get('TARGET_DIRS') ?? ''),
    env: environmentAfter(session.env, env, call.environment()),
    variables: [...runner.variablesRead].filter((name) => isName(name) && !SET_BY_SHELL.includes(name)).sort(),
    wordLists: wordListsOf(variables),
    causes: tracer.causes,
    reasons: () => reached.reasons,
    async amend(error) {
      if (!fault) return (await compilerFault(context, tools, probes)) ?? error;
      // Any other error may only follow from what the script has missed.
      const needs = [error.diagnostic, ...error.others].filter(
        ({ requirement }) => requirement && !faults.some((known) => known.requirement?.name === requirement.name),
      );
      return new DiagnosticError(fault, [...otherFaults, ...needs]);
    },
    async complete() {
      if (fault) throw new DiagnosticError(fault, otherFaults);
      // A script may link nothing statically, and the build would then be the first to fail.
      const isUntried = context.settings.flags.has('--static') && !runner.staticLinkers.has(tools.cc[0] ?? '');
      const unusable = isUntried && (await compilerFault(context, tools, probes));
      if (unusable) throw unusable;
    },
    finish: () => session.trace.during('finish the script', () => finishScript(runner, context, launcher, probes)),
  };
}
