/** What a configure run leaves for the commands that report on a build directory. */

import type { OptionReport, SummarySection, TargetReport } from '../configure/build-directory/result-types.ts';
import { storedResult } from '../configure/build-directory/stored-result.ts';
import type { BuildGraph } from '../graph/build.ts';
import { outputPaths, type Target } from '../graph/targets.ts';
import { VERSION } from '../host/installation.ts';
import type { Run } from '../meson/interpreter/context.ts';
import { optionsOf } from '../meson/options/of-run.ts';
import type { OptionOrigin, ResolvedOption } from '../meson/options/types.ts';
import { MESON_VERSION } from '../meson/state.ts';

interface Finished {
  readonly run: Run;
  readonly graph: BuildGraph;
  readonly summary: readonly SummarySection[];
  readonly config: { readonly file?: string };
}

function setter({ kind, text, place }: OptionOrigin): OptionReport['setBy'] {
  return {
    kind,
    text,
    ...(place && { file: place.file, line: place.line }),
  };
}

function optionReport({ key, declaration, value, origin }: ResolvedOption): OptionReport {
  const { type, section, description, choices } = declaration;
  const fallback = origin.kind === 'default' ? value : declaration.default;
  return {
    name: key,
    type,
    section,
    value,
    default: fallback,
    setBy: setter(origin),
    description,
    choices,
  };
}

function targetReport(target: Target): TargetReport {
  const { name, type, subdir, subproject, buildByDefault } = target;
  const installed = target.install !== undefined;
  return { name, type, subdir, subproject, outputs: outputPaths(target), buildByDefault, installed };
}

export function storeResult({ run, graph, summary, config }: Finished): void {
  const compilers = (graph.cross ? (['host', 'build'] as const) : (['host'] as const)).flatMap((machine) =>
    Object.values(graph.toolchains[machine].compilers).map(({ language, id, version, command, launcher, linker }) => ({
      machine,
      language,
      id,
      version,
      command,
      launcher,
      linker,
    })),
  );
  const { system, cpuFamily, endian } = graph.toolchains.host.machine;
  storedResult.write(run.session.outputs, {
    versions: { tsconfigure: VERSION, meson: MESON_VERSION, node: process.versions.node },
    project: { name: graph.projects[0]?.name ?? '', version: graph.projects[0]?.version ?? '' },
    sourceDir: graph.sourceDir,
    configFile: config.file,
    host: { system, cpuFamily, endian, cross: graph.cross },
    ninja: run.request.ninja,
    launcher: run.request.launcher,
    compilers,
    dependencies: graph.dependencies.map(({ name, version }) => ({ name, version })),
    options: optionsOf(run).all().map(optionReport),
    buildTargets: graph.targets.map(targetReport),
    summary: summary.map(({ subproject, title, entries }) => ({
      subproject,
      title,
      entries: entries.map(({ name, value }) => ({ name, value })),
    })),
  });
}
