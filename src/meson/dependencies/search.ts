/** What the ways of finding an external dependency have in common. */
import { type Dependency, makeDependency } from '../../graph/dependencies.ts';
import type { Machine } from '../../graph/toolchains.ts';
import type { Diagnostic, Requirement } from '../../host/diagnostics.ts';
import type { CompilerValue } from '../compiler/compiler.ts';
import type { Context } from '../interpreter/context.ts';
import type { DependencyValue } from './dependency.ts';

export interface Search {
  readonly context: Context;
  readonly name: string;
  readonly machine: Machine;
  readonly static: boolean;
  readonly versions: readonly string[];
  readonly modules: readonly string[];
  /** Whether a test framework is to bring its own `main`. */
  readonly main: boolean;
  /** Absent in a project without languages. */
  readonly compiler: CompilerValue | undefined;
}

/** Why one way found nothing. Its message completes "the dependency was not found: ...". */
export interface Miss extends Diagnostic {
  readonly found: false;
  /** The requirement, where that is not the dependency itself but something that stands in its way. */
  readonly blocker?: Requirement;
}

export type Finding = (DependencyValue & { readonly found: true }) | Miss;

export type Method = 'pkg-config' | 'config-tool' | 'system' | 'builtin' | 'extraframework';

export interface Finder {
  readonly method: Method;
  readonly find: (search: Search) => Promise<Finding>;
}

export const miss = (message: string, details?: Omit<Diagnostic, 'message'>): Miss => ({
  found: false,
  message,
  ...details,
});

export function hit(fields: Pick<Dependency, 'kind' | 'name'> & Partial<DependencyValue>): Finding {
  return { ...makeDependency(fields), found: true };
}

/** It is on the machine, and will not do. */
export const isInstalled = ({ requirement }: Miss): boolean => requirement?.installed !== undefined;

/** The first that finds something. Else the first reason that is `telling`, or the very first. */
export async function firstOf<T>(
  candidates: readonly T[],
  find: (candidate: T) => Promise<Finding>,
  telling: (missed: Miss) => boolean = isInstalled,
): Promise<Finding> {
  const misses: Miss[] = [];
  for (const candidate of candidates) {
    const finding = await find(candidate);
    if (finding.found) return finding;
    misses.push(finding);
  }
  return misses.find(telling) ?? misses[0] ?? miss('there is no way to look for it on this system');
}
