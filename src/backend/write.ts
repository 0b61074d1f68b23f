/** Writes everything that a build graph becomes. */
import type { BuildGraph } from '../graph/build.ts';
import { isBuildTarget, isSharedLibrary, outputPaths, type Target } from '../graph/targets.ts';
import { SELF_COMMAND } from '../host/installation.ts';
import { onWindows } from '../host/paths.ts';
import type { Session } from '../host/session.ts';
import { writeBuildFile } from './build-file.ts';
import { writeCompileCommands } from './compile-commands.ts';
import { CompilePlanner } from './compiles.ts';
import { LinkFlags } from './flags/link.ts';
import { libraryDirectories } from './flags/run-paths.ts';
import { writeInstallPlan } from './install.ts';
import { installedParts } from './installed-outputs.ts';
import { writeProjectIntrospection } from './introspection/project.ts';
import { writeTargetsIntrospection } from './introspection/targets.ts';
import { Layout } from './layout.ts';
import { memo } from './memo.ts';
import { Commands } from './ninja/commands.ts';
import { commandSyntax } from './ninja/quoting.ts';
import { type TargetContext, type TestedTarget, writeTestPlan } from './tests.ts';
import type { Plan } from './writers/context.ts';

function describeTarget(layout: Layout, target: Target): TestedTarget {
  const outputs = outputPaths(target);
  if (!isBuildTarget(target)) {
    const { system } = layout.graph.toolchains.build.machine;
    return { kind: 'custom', outputs, needsExeWrapper: false, system, libraryDirs: [] };
  }
  return {
    kind: target.type === 'executable' ? 'executable' : 'library',
    outputs,
    needsExeWrapper: layout.isForeign(target),
    system: layout.machine(target).system,
    libraryDirs: [...(isSharedLibrary(target) ? [target.outputDir] : []), ...libraryDirectories(layout, target)].map(
      (directory) => layout.absolute(directory),
    ),
  };
}

/**
 * `windows` says whether Ninja will run on Windows, which decides how commands are written. If build.ninja has changed,
 * returns all that it has a rule for.
 */
export async function writeBackend(
  graph: BuildGraph,
  session: Session,
  windows: boolean = onWindows,
): Promise<ReadonlySet<string> | undefined> {
  const { outputs } = session;
  const layout = new Layout(graph);
  if (graph.precompiledHeader && graph.toolchains.host.compilers.c?.id !== 'gcc') {
    session.reporter.warning({ message: `${graph.precompiledHeader} is not precompiled: that needs GCC` });
  }
  const plan: Plan = {
    layout,
    compiles: new CompilePlanner(layout, outputs),
    linkFlags: new LinkFlags(layout),
    commands: new Commands(commandSyntax(windows), outputs),
    outputs,
  };
  const byId = new Map(graph.targets.map((target) => [target.id, target]));
  const context: TargetContext = {
    outputs,
    buildDir: graph.buildDir,
    exeWrapper: graph.toolchains.host.exeWrapper,
    describe: memo((id: string) => describeTarget(layout, byId.get(id) as Target)),
  };
  const inputs = session.inputs.list();
  const prerequisites = writeTestPlan({ ...context, tests: graph.tests, setups: graph.testSetups });
  const installPrerequisites = writeInstallPlan({
    ...context,
    sourceDir: graph.sourceDir,
    settings: graph.installSettings,
    entries: graph.install,
    targets: graph.targets.flatMap((target) => installedParts(plan, target)),
    self: SELF_COMMAND,
  });
  await writeCompileCommands(plan);
  await writeTargetsIntrospection(plan);
  writeProjectIntrospection(graph, inputs, outputs);
  // Last, so that a build.ninja is never newer than a half-written configuration.
  return writeBuildFile(plan, { ...prerequisites, installPrerequisites, inputs });
}
