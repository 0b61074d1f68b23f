import type { Probes } from '../../probe/types.ts';
import type { Binding, Project } from './context.ts';
import { type Guesswork, shared } from './scope.ts';
import type { FileEvaluator } from './statements.ts';

/** Copies of the files in progress, innermost first. */
export function forkAll(root: FileEvaluator, probes: Probes, guesswork: Guesswork): FileEvaluator[] {
  const engine = { ...root.scope.engine, probes, guesswork };
  const copies = new Map<Project, Map<string, Binding>>();
  const forks: FileEvaluator[] = [];
  for (let file: FileEvaluator | undefined = root; file; file = file.child) {
    const { project, variables } = file.scope;
    if (!copies.has(project)) variables.forEach(shared);
    const copy = copies.get(project) ?? new Map(variables);
    copies.set(project, copy);
    forks.unshift(file.fork(engine, copy));
  }
  return forks;
}
