/** The subprojects that a build knows of, and which dependencies and programs each provides. */
import { fail } from '../../host/diagnostics.ts';
import { join } from '../../host/paths.ts';
import type { Context } from '../interpreter/context.ts';
import { optionsOf } from '../options/of-run.ts';
import { oncePerRun } from '../state.ts';
import { type Wrap, wrapsIn } from './wrap.ts';

export const wrapsOf = oncePerRun(() => new Map<string, Wrap>());

function refuseRival(known: Iterable<Wrap>, wrap: Wrap): void {
  for (const other of known) {
    const shared =
      [...wrap.dependencies.keys()].find((name) => other.dependencies.has(name)) ??
      wrap.programs.find((name) => other.programs.includes(name));
    if (shared !== undefined) {
      fail(`two subprojects provide ${shared}: ${other.name} and ${wrap.name}`, { place: wrap.place ?? other.place });
    }
  }
}

/** Takes in the current project's folder of subprojects. Of two subprojects with one name, the first seen counts. */
export function loadWraps({ run, project, sourceDir }: Context): void {
  if (project.subproject !== '' && optionsOf(run).string('wrap_mode') === 'nopromote') return;
  const known = wrapsOf(run);
  for (const wrap of wrapsIn(join(sourceDir, project.subprojectDir ?? 'subprojects'), run.session.inputs)) {
    // That folder is where an earlier run put what this wrap fetches.
    if (wrap.kind !== 'folder' && known.get(wrap.directory)?.kind === 'folder') known.delete(wrap.directory);
    if (known.has(wrap.name)) continue;
    refuseRival(known.values(), wrap);
    known.set(wrap.name, wrap);
  }
}

export function dependencyProvider(
  { run }: Context,
  name: string,
): { readonly subproject: string; readonly variable: string | undefined } | undefined {
  const key = name.toLowerCase();
  const wrap = [...wrapsOf(run).values()].find(({ dependencies }) => dependencies.has(key));
  return wrap && { subproject: wrap.name, variable: wrap.dependencies.get(key) };
}

/** The variable that a subproject's wrap names for a dependency. */
export function providedVariable({ run }: Context, subproject: string, name: string): string | undefined {
  return wrapsOf(run).get(subproject)?.dependencies.get(name.toLowerCase());
}

export function programProvider({ run }: Context, name: string): string | undefined {
  return [...wrapsOf(run).values()].find(({ programs }) => programs.includes(name))?.name;
}
