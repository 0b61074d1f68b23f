/** After one thing is found missing, finds what else is, so that one run names them all. */

import type { Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import type { Probes } from '../../probe/types.ts';
import { subexpressions } from '../syntax/walk.ts';
import { forkAll } from './fork.ts';
import { isUnmetNeed, Refusal } from './refusals.ts';
import type { FileEvaluator } from './statements.ts';
import { typeOf, UNKNOWN, type Value } from './values.ts';

const isVerdict = (value: Value): boolean => ['bool', 'dependency', 'program'].includes(typeOf(value));

/** Forgets the verdicts that led to a refusal, so that what follows from them is not reported again. */
function forgetGrounds(file: FileEvaluator): void {
  const { variables } = file.scope;
  for (const node of file.condition ? subexpressions(file.condition) : []) {
    const binding = node.kind === 'variable' ? variables.get(node.name) : undefined;
    if (node.kind === 'variable' && binding && isVerdict(binding.value)) variables.set(node.name, { value: UNKNOWN });
  }
}

const innermost = (file: FileEvaluator): FileEvaluator => (file.child ? innermost(file.child) : file);

/**
 * After `root` has failed for want of something, runs the look-ahead to the end with real answers, to find what else
 * is missing. Whatever depends on a failed statement is unknown there, so errors that only follow from it do not arise.
 */
export async function findOtherNeeds(root: FileEvaluator, probes: Probes, error: unknown): Promise<DiagnosticError[]> {
  if (!isUnmetNeed(error)) return [];
  const subject = ({ requirement, message }: Diagnostic): string => requirement?.name ?? message;
  const found = new Map([[subject(error.diagnostic), error]]);
  let running: FileEvaluator | undefined;
  const forks = forkAll(root, probes.background(), {
    settle: (pending) => pending,
    shouldStop: () => false,
    recordsCauses: true,
    failed(next) {
      if (next instanceof Refusal && running) forgetGrounds(innermost(running));
      if (isUnmetNeed(next) && !found.has(subject(next.diagnostic))) found.set(subject(next.diagnostic), next);
    },
  });
  for (running of forks) {
    if (running === forks[0] && error instanceof Refusal) forgetGrounds(running);
    running.skipStatement(running === forks[0] ? error : undefined);
    await running.run();
  }
  return [...found.values()].slice(1);
}
