import type { BuildGraph } from '../graph/build.ts';
import { externalDependencies } from './dependencies/overrides.ts';
import { installSettings } from './functions/install.ts';
import { installEntries } from './functions/install-entries.ts';
import { writeManifest } from './functions/manifest.ts';
import { allProjects } from './functions/project-info.ts';
import { testSetups, tests } from './functions/tests.ts';
import type { Run } from './interpreter/context.ts';
import { toolchainsOf } from './machines/compilers.ts';
import { isCross, machineInfo } from './machines/machines.ts';
import { optionRecords } from './options/of-run.ts';
import { MESON_VERSION, rootsOf } from './state.ts';
import { allTargets } from './targets/registry.ts';

/** Gathers what the builtins left in a finished run's state. */
export function collectGraph(run: Run): BuildGraph {
  const { ninja, launcher, relativePaths, precompiledHeader } = run.request;
  return {
    ...rootsOf(run),
    projects: allProjects(run),
    cross: isCross(run),
    toolchains: toolchainsOf(run),
    options: optionRecords(run),
    targets: allTargets(run),
    dependencies: externalDependencies(run),
    tests: run.state.get(tests),
    testSetups: run.state.get(testSetups),
    install: [...run.state.get(installEntries), ...writeManifest(run)],
    installSettings: installSettings(run),
    targetMachine: machineInfo(run, 'target'),
    mesonVersion: MESON_VERSION,
    ninja,
    launcher,
    relativePaths,
    precompiledHeader,
  };
}
