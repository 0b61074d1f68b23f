/** What a branch that does not run would have done. */
import type { CompoundList, PipelineNode, SyntaxNode } from 'unbash';
import type { CauseId } from '../graph/causes.ts';
import type { Shell } from './shell.ts';

type Branch = CompoundList | PipelineNode;

function addAssigned(node: SyntaxNode | undefined, names: Set<string>): void {
  switch (node?.type) {
    case 'Command':
      if (node.name) return;
      for (const part of node.prefix) if (part.type === 'Assignment') names.add(part.name);
      return;
    case 'CompoundList':
    case 'AndOr':
      for (const command of node.commands) addAssigned(command, names);
      return;
    case 'Statement':
    case 'Redirected':
      addAssigned(node.command, names);
      return;
    case 'If':
      for (const branch of [node.then, ...node.elif.map(({ then }) => then), node.else]) addAssigned(branch, names);
      return;
    case 'Case':
      for (const { body } of node.items) addAssigned(body, names);
      return;
    case 'For':
    case 'While':
    case 'BraceGroup':
      addAssigned(node.body, names);
      return;
    default:
  }
}

const assignedIn = new WeakMap<Branch, readonly string[]>();

/** A branch that does not run is part of why its variables keep their values. */
export function passOver(shell: Shell, branch: Branch, unless: CauseId | undefined): void {
  if (unless === undefined) return;
  const { tracer, variables } = shell;
  let names = assignedIn.get(branch);
  if (!names) {
    const found = new Set<string>();
    addAssigned(branch, found);
    names = [...found];
    assignedIn.set(branch, names);
  }
  tracer.skipped(shell.source, branch, unless);
  for (const name of names) {
    const variable = variables.get(name);
    const cause = variable?.cause === undefined ? unless : tracer.kept(variable.cause, name, unless);
    variables.set(name, {
      value: variable?.value,
      exported: variable?.exported === true,
      readOnly: variable?.readOnly === true,
      cause,
    });
  }
}
