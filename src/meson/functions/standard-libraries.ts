/** A machine file's `c_stdlib` and its kin: a subproject that takes the place of a language's standard library. */
import type { Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Language } from '../../probe/types.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import { resolvedDependency } from '../dependencies/overrides.ts';
import type { Context } from '../interpreter/context.ts';
import { t } from '../interpreter/types.ts';
import { compilersOf } from '../machines/compilers.ts';
import { isCross, machineProperty } from '../machines/machines.ts';
import { standardLibraries } from '../targets/build-target.ts';
import { loadSubproject } from './subproject.ts';

export async function loadStandardLibraries(context: Context): Promise<void> {
  const { run } = context;
  const machines: readonly Machine[] = isCross(run) ? ['host', 'build'] : ['host'];
  for (const machine of machines) {
    for (const language of Object.keys(compilersOf(run, machine)) as Language[]) {
      const name = `${language}_stdlib`;
      const given = machineProperty(run, machine, name);
      if (given === undefined) continue;
      const [subproject, variable] = t.list(t.str).accept(given) ?? [];
      if (!subproject) fail(`the property ${name} must name a subproject, and may name a variable in it`);
      const { project } = await loadSubproject(context, subproject, { required: true });
      const value = variable ? project?.variables.get(variable)?.value : resolvedDependency(run, name, { machine });
      const dependency = value && dependencyType.accept(value);
      if (!dependency) fail(`the subproject ${subproject} has no dependency ${variable ?? name} to serve as ${name}`);
      run.state.get(standardLibraries).set(`${machine} ${language}`, dependency);
    }
  }
}
