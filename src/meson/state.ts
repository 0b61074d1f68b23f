import type { Roots } from '../graph/files.ts';
import { SELF_COMMAND } from '../host/installation.ts';
import { joinWords } from '../host/shell-words.ts';
import type { Run } from './interpreter/context.ts';

/** The release of Meson whose behaviour this is. */
export const MESON_VERSION = '1.10.0';

/** What a project gets when it asks for the `meson` program. */
export const MESON_COMMAND: readonly string[] = [...SELF_COMMAND, 'meson'];

export function rootsOf(run: Run): Roots {
  return { sourceDir: run.request.sourceDir, buildDir: run.session.buildDir };
}

/** What every command that runs while configuring finds in its environment. */
export function scriptVariables(run: Run): Record<string, string> {
  return {
    MESON_SOURCE_ROOT: run.request.sourceDir,
    MESON_BUILD_ROOT: run.session.buildDir,
    MESONINTROSPECT: joinWords([...MESON_COMMAND, 'introspect']),
  };
}

/** A value that is computed once for each run, when it is first asked for. */
export function oncePerRun<T>(compute: (run: Run) => T): (run: Run) => T {
  const known = new WeakMap<Run, T>();
  return (run) => {
    if (!known.has(run)) known.set(run, compute(run));
    return known.get(run) as T;
  };
}
