/** A machine file's `c_stdlib` and its kin: a subproject that stands in for a language's standard library. */
import type { Dependency } from '../../graph/dependencies.ts';
import { LANGUAGES } from '../../graph/suffixes.ts';
import type { Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Language } from '../../probe/types.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import { resolvedDependency } from '../dependencies/overrides.ts';
import { loadSubproject } from '../functions/subproject.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { t } from '../interpreter/types.ts';
import { projectCompilers } from '../machines/compilers.ts';
import { machineOf, machineProperty } from '../machines/machines.ts';

const replacements = () => new Map<string, Dependency>();

export function standardLibrary(run: Run, machine: Machine, language: Language): Dependency | undefined {
  return run.state.get(replacements).get(`${machine} ${language}`);
}

/** For the main project, once it has its compilers. */
export async function loadStandardLibraries(context: Context): Promise<void> {
  const { run } = context;
  for (const machine of ['build', 'host'] as const) {
    for (const language of LANGUAGES.filter((it) => projectCompilers(context, machine)[it])) {
      const name = `${language}_stdlib`;
      const given = machineProperty(run, machine, name);
      if (given === undefined) continue;
      const [subproject, variable] = t.list(t.str).accept(given) ?? [];
      if (!subproject) fail(`${name} must name a subproject, and may name a variable in it`);
      const { project } = await loadSubproject(context, subproject, { required: true });
      const value = variable
        ? project?.variables.get(variable)?.value
        : resolvedDependency(run, name, { machine: machineOf(run, machine === 'build') });
      const dependency = value === undefined ? undefined : dependencyType.accept(value);
      if (!dependency) fail(`the subproject "${subproject}" provides no dependency for ${name}`);
      run.state.get(replacements).set(`${machine} ${language}`, dependency);
    }
  }
}
