/** What each dependency name stands for: set by `meson.override_dependency()`, or by the first search that found it. */
import type { Machine } from '../../graph/toolchains.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { machineOf, NATIVE } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { type DependencyValue, dependencyType } from './dependency.ts';

/** All that makes two lookups of one name different lookups. */
export interface Variant {
  readonly machine: Machine;
  readonly static?: boolean | undefined;
  /** The remaining keywords that steer a search, as text; empty when none was given. */
  readonly steering?: string;
}

interface Resolution {
  readonly dependency: DependencyValue;
  readonly place: Place;
}

const resolutions = () => new Map<string, Resolution>();

const keyOf = (name: string, variant: Variant): string =>
  [name, variant.machine, variant.static, variant.steering].join('\n');

export function resolvedDependency(run: Run, name: string, variant: Variant): DependencyValue | undefined {
  return run.state.get(resolutions).get(keyOf(name, variant))?.dependency;
}

/** Keeps an earlier resolution, and returns it. */
export function resolveDependency(
  context: Context,
  name: string,
  variant: Variant,
  dependency: DependencyValue,
): Resolution | undefined {
  const all = context.run.state.get(resolutions);
  const earlier = all.get(keyOf(name, variant));
  if (!earlier) all.set(keyOf(name, variant), { dependency, place: context.place });
  return earlier;
}

/** The external dependencies that were found, each once. */
export function externalDependencies(run: Run): DependencyValue[] {
  const all = new Set([...run.state.get(resolutions).values()].map(({ dependency }) => dependency));
  return [...all].filter(({ found, kind }) => found && kind !== 'internal');
}

/** The values of `static:` that a project's libraries can serve. */
function linkagesBuilt(context: Context): boolean[] {
  const kind = optionsOf(context.run).string('default_library', { subproject: context.project.subproject });
  return kind === 'both' ? [true, false] : [kind === 'static'];
}

export const overrideBuiltins: readonly Builtin[] = [
  defineMethod(
    t.object('meson'),
    'override_dependency',
    {
      summary: 'Makes every later `dependency(name)` return this dependency.',
      effect: 'state',
      since: '0.54.0',
      positional: { name: t.str, dependency: dependencyType },
      keywords: { native: NATIVE, static: kw(t.bool, { since: '0.60.0' }) },
    },
    (_meson, args, context) => {
      const { name } = args;
      if (name === '') fail('a dependency cannot be overridden under an empty name');
      const machine = machineOf(context.run, args.native);
      const dependency = { ...args.dependency, name, cause: context.cause() };
      // One that names its linkage also serves lookups that name none, unless those are served already.
      if (args.static !== undefined) resolveDependency(context, name, { machine }, dependency);
      for (const linkage of args.static === undefined ? [undefined, ...linkagesBuilt(context)] : [args.static]) {
        const earlier = resolveDependency(context, name, { machine, static: linkage }, dependency);
        if (earlier) {
          fail(`the dependency "${name}" cannot be overridden: an earlier lookup or override has settled it`, {
            notes: [{ message: 'that happened here', place: earlier.place }],
          });
        }
      }
    },
  ),
];
