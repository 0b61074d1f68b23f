/** One configure run, from the command line to build.ninja. */

import { availableParallelism } from 'node:os';
import { removeStaleOutputs } from '../backend/stale-outputs.ts';
import { writeBackend } from '../backend/write.ts';
import { type AppliedConfig, applyConfigFile } from '../config-file/apply.ts';
import { blameConfigFile } from '../config-file/blame.ts';
import { placeAt } from '../config-file/nodes.ts';
import {
  claimBuildDirectory,
  locateDirectories,
  warnOfPathsForDepfiles,
} from '../configure/build-directory/directories.ts';
import {
  type Invocation,
  preservedPart,
  readInvocation,
  restoreEnvironment,
  storedInvocation,
} from '../configure/build-directory/invocation.ts';
import { withLastingFiles } from '../configure/build-directory/piped-files.ts';
import { inTransaction } from '../configure/build-directory/transaction.ts';
import { anchorFlag } from '../configure/flags/added-flags.ts';
import { parseCommandLine, type RunFlags } from '../configure/flags/command-line.ts';
import { runStage } from '../configure/stage.ts';
import { storeRecord } from '../explain/record.ts';
import { TIMELINE } from '../explain/stored-record.ts';
import { DiagnosticError, fail, systemErrorCode } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import { exists, touch, writeFile } from '../host/files.ts';
import { join, resolve } from '../host/paths.ts';
import { run as runProgram } from '../host/process.ts';
import { createSession, type Reporter, type Session } from '../host/session.ts';
import { hearSignals, takeTurn } from '../host/signals.ts';
import type { Trace } from '../host/trace.ts';
import { callersDirectory, enterDirectory } from '../host/working-directory.ts';
import { collectGraph } from '../meson/collect-graph.ts';
import { evaluateProject } from '../meson/evaluate.ts';
import { storeDevenv } from '../meson/functions/devenv.ts';
import { debugMessages } from '../meson/functions/language.ts';
import { runPostconfScripts } from '../meson/functions/scripts.ts';
import { warnOfUnknownSubprojects } from '../meson/functions/subproject.ts';
import { collectSummary } from '../meson/functions/summary.ts';
import { renderSummary } from '../meson/functions/summary-text.ts';
import type { Run } from '../meson/interpreter/context.ts';
import type { Explainer } from '../meson/interpreter/refusals.ts';
import { createProbes } from '../probe/service.ts';
import { storeProbes } from '../probe/stored-probes.ts';
import type { ProbeService } from '../probe/types.ts';
import { storeResult } from './result.ts';

const LOG = 'meson-logs/meson-log.txt';

export interface Surroundings {
  readonly cwd: string;
  readonly env: Environment;
  readonly reporter: Reporter;
  /** Ninja is running this to make build.ninja, and will note that in its log. */
  readonly byNinja?: boolean;
  /** Tells of the success. If that fails, so does the run. */
  readonly beforeCommit?: (configured: Configured) => void;
  /** Hears that a signal has undone the run. The process ends next. */
  readonly onUndone?: () => void;
  /** The config file of the run that this one repeats. */
  readonly formerConfigFile?: string | undefined;
  readonly isTrial?: boolean;
  /** The flags that it keeps from that run. One that sets an option which no longer takes it is left out. */
  readonly stored?: readonly string[] | undefined;
}

/** A command line, read together with the config file. */
export interface Plan {
  readonly run: RunFlags;
  /** All flags that describe the configuration, the config file's first. */
  readonly args: readonly string[];
  /** The user's share of them, with the flags that chose the config file and its presets. */
  readonly typed: readonly string[];
  readonly config: AppliedConfig;
}

export interface Configured {
  readonly sourceDir: string;
  readonly buildDir: string;
  readonly trace: Trace;
}

/** Enters `cwd` first, so that the config file and every program of the run stand where the first run stood. */
export async function planRun(words: readonly string[], cwd: string): Promise<Plan> {
  enterDirectory(cwd);
  const config = await applyConfigFile(words, { cwd });
  const typed = parseCommandLine(words).args;
  try {
    return { ...parseCommandLine(config.args), typed, config };
  } catch (error) {
    return blameConfigFile(error, config);
  }
}

/** Ninja takes build.ninja for current only if both the file and its entry in Ninja's log are newer than its inputs. */
async function markCurrent({ session: { buildDir, env }, request }: Run, time: Date, byNinja: boolean): Promise<void> {
  touch(join(buildDir, 'build.ninja'), time);
  if (byNinja || !exists(join(buildDir, '.ninja_log'))) return;
  await runProgram([request.ninja, '-t', 'restat', 'build.ninja'], { cwd: buildDir, env });
}

interface Produced {
  readonly run: Run;
  /** All that build.ninja has a rule for, if that file has changed. */
  readonly newOutputs: ReadonlySet<string> | undefined;
}

/** These describe the run and not the configuration, so a failure keeps them. */
function writeLogs({ buildDir, cwd, trace }: Session, lines: readonly string[], profile: string | undefined): void {
  writeFile(join(buildDir, LOG), [...lines, ''].join('\n'));
  writeFile(join(buildDir, TIMELINE), trace.toChromeTrace());
  if (profile) writeFile(resolve(cwd, profile), trace.toChromeTrace());
}

/** Only a run that fails loads this. */
const explainRefusal: Explainer = async (...args) => (await import('../explain/refusals.ts')).withFailedChecks(...args);

async function produce(
  plan: Plan & Pick<Surroundings, 'stored'>,
  invocation: Invocation,
  session: Session,
  probes: ProbeService,
): Promise<Produced> {
  const { args, typed, stored, config } = plan;
  const { cwd, sourceDir } = invocation;
  const { trace, reporter } = session;
  const placeOfChecks = config.root && placeAt(config.root, ['checks']);
  const stage = await trace.during('configure stage', () =>
    runStage(
      { args, typed, stored, cwd, sourceDir, fromConfigFile: config.origins, checks: config.checks, placeOfChecks },
      session,
      probes,
    ),
  );
  const { env, variables } = stage;
  if (variables.length > 0) {
    storedInvocation.write(session.outputs, { ...invocation, env: preservedPart(session.env, variables), variables });
  }
  probes.useEnvironment(env);
  const run = await trace
    .during('evaluate', () => evaluateProject(stage.request, { ...session, env }, probes, explainRefusal))
    .catch(async (error: unknown) => {
      throw error instanceof DiagnosticError ? await stage.amend(error) : error;
    });
  warnOfUnknownSubprojects(run);
  await trace.during('complete the configure stage', () => stage.complete());
  const graph = await trace.during('collect the graph', () => collectGraph(run));
  const newOutputs = await trace.during('write the build files', () => writeBackend(graph, session));
  if (!session.isTrial) await trace.during('run scripts', () => runPostconfScripts(run));
  const summary = collectSummary(run);
  await trace.during('store the results', async () => {
    storeDevenv(run, graph);
    storeResult({ run, graph, summary, config });
    await takeTurn();
    storeRecord(run, graph, stage.reasons());
    storeProbes(session.outputs, probes.records());
  });
  const text = renderSummary(summary, reporter.paint);
  if (text) reporter.line(text);
  await stage.finish();
  return { run, newOutputs };
}

export function runPlan(plan: Plan, surroundings: Surroundings): Promise<Configured> {
  return carryOut(plan, surroundings).catch((error: unknown) => blameConfigFile(error, plan.config));
}

async function carryOut(plan: Plan, surroundings: Surroundings): Promise<Configured> {
  const { cwd, env, reporter, byNinja = false, formerConfigFile, isTrial = false } = surroundings;
  const { jobs = availableParallelism(), noCache, profile } = plan.run;
  const directories = locateDirectories(plan.run, cwd);
  const { sourceDir, buildDir } = directories;
  claimBuildDirectory(directories);
  warnOfPathsForDepfiles(directories, reporter);
  for (const warning of plan.config.warnings ?? []) reporter.warning(warning);
  if (formerConfigFile !== undefined && !plan.config.file && !exists(formerConfigFile)) {
    reporter.warning({
      message: `${formerConfigFile} is gone, so its settings are left out from now on`,
      remedy: 'To keep them, restore it and run "tsconfigure regenerate".',
    });
  }
  const session = createSession({ buildDir, cwd, env, reporter, isTrial });
  const lasting = { ...plan, ...withLastingFiles(plan, session), stored: surroundings.stored };
  const args = noCache ? [...lasting.typed, '--no-cache'] : lasting.typed;
  const invocation = { args, cwd, sourceDir, buildDir, env: preservedPart(session.env), configFile: plan.config.file };
  if (plan.config.file) session.inputs.register(plan.config.file);

  const configured = { sourceDir, buildDir, trace: session.trace };
  const work = async (): Promise<void> => {
    // First, so that Ninja can repeat a run that was killed just after it wrote build.ninja.
    storedInvocation.write(session.outputs, invocation);
    const probes = createProbes(session, { jobs, cache: !noCache });
    const close = async (messages: readonly string[]): Promise<void> => {
      await session.trace.during('save the probes', () => probes.close());
      writeLogs(session, [probes.log(), ...messages], profile);
    };
    const { run, newOutputs } = await produce(lasting, invocation, session, probes).catch(async (error: unknown) => {
      // On a full disk this fails too, which must not hide the first error.
      await close([]).catch((second: unknown) => {
        if (!systemErrorCode(second)) throw second;
      });
      throw error;
    });
    await close(run.state.get(debugMessages));
    await hearSignals();
    const currentUpTo = session.inputs.currentUpTo(buildDir);
    surroundings.beforeCommit?.(configured);
    session.outputs.commit();
    if (newOutputs) removeStaleOutputs(session, newOutputs);
    await markCurrent(run, currentUpTo, byNinja);
  };
  await inTransaction(session, work, surroundings.onUndone);
  return configured;
}

export async function configure(words: readonly string[], surroundings: Surroundings): Promise<Configured> {
  return runPlan(await planRun(words, surroundings.cwd), surroundings);
}

/** The command line and surroundings that repeat a directory's configuration, with more flags that then stay. */
export function repetitionOf(
  buildDir: string,
  extra: readonly string[],
  current: Environment,
  invocation: Invocation = readInvocation(buildDir),
): { readonly words: readonly string[] } & Omit<Surroundings, 'reporter'> {
  const { args, cwd, sourceDir } = invocation;
  if (!exists(sourceDir) && !extra.some((word) => word.startsWith('--source-path'))) {
    fail(`the source tree ${sourceDir} is gone`, {
      remedy: 'If it has moved, run "tsconfigure regenerate --source-path=DIR" in the build directory.',
    });
  }
  const here = callersDirectory();
  const added = here === cwd ? extra : extra.map((word) => anchorFlag(word, here));
  const kept = args.filter((word) => !added.includes(word));
  const words = [`--source-path=${sourceDir}`, ...kept, ...added, `--build-dir=${buildDir}`];
  return {
    words,
    // A build directory that was moved takes its place along. From any other that is gone, `../x` still leads somewhere.
    cwd: exists(cwd) || cwd !== invocation.buildDir ? cwd : buildDir,
    env: restoreEnvironment(invocation, current),
    formerConfigFile: invocation.configFile,
    stored: kept,
  };
}
