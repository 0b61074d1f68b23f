/** The dependency as a value of the language. */
import { type Dependency, makeDependency } from '../../graph/dependencies.ts';
import type { PkgConfigTool } from '../../probe/types.ts';
import { t } from '../interpreter/types.ts';

/** What the language can ask of a dependency beyond what the build needs. */
export interface DependencyValue extends Dependency {
  /** For one that pkg-config found. */
  readonly package?: {
    readonly tool: PkgConfigTool;
    readonly name: string;
    /** The constraints that it was asked for with; a generated .pc file repeats them. */
    readonly wantedVersions: readonly string[];
    /** The words of `--libs`, before each `-l` became a path. */
    readonly rawLinkArgs: readonly string[];
  };
  /** For one that a program such as `sdl2-config` found: that program. */
  readonly configTool?: readonly string[];
}

export const dependencyType = t.object<DependencyValue>('dependency');

export function notFoundDependency(name: string, cause?: number): DependencyValue {
  return makeDependency({ kind: 'not-found', name, found: false, cause });
}

/** Whether it has sources or libraries of this build. */
export const needsBuilding = ({ sources, linkWith, linkWhole }: Dependency): boolean =>
  sources.length + linkWith.length + linkWhole.length > 0;

/** These and all that they bring along, the nearest first. */
export function withNested(dependencies: readonly Dependency[]): Dependency[] {
  const all = [...dependencies];
  for (const dependency of all) all.push(...dependency.dependencies);
  return all;
}
