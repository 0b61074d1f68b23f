import type { Block, Expression } from './ast.ts';

const assigned = new WeakMap<Block, readonly string[]>();

function addAssigned({ statements }: Block, names: Set<string>): void {
  for (const statement of statements) {
    if (statement.kind === 'assign') names.add(statement.name);
    else if (statement.kind === 'if') for (const { body } of statement.branches) addAssigned(body, names);
    else if (statement.kind === 'foreach') {
      for (const name of statement.names) names.add(name);
      addAssigned(statement.body, names);
    }
  }
}

/** The variables that a block may assign to. */
export function assignedNames(block: Block): readonly string[] {
  let names = assigned.get(block);
  if (!names) {
    const all = new Set<string>();
    addAssigned(block, all);
    names = [...all];
    assigned.set(block, names);
  }
  return names;
}

export function children(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'literal':
    case 'format':
    case 'variable':
      return [];
    case 'array':
      return node.items;
    case 'dict':
      return node.entries.flatMap(({ key, value }) => [key, value]);
    case 'not':
    case 'negate':
      return [node.operand];
    case 'and':
    case 'or':
    case 'binary':
      return [node.left, node.right];
    case 'ternary':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'index':
      return [node.container, node.index];
    case 'call':
      return [
        ...(node.receiver ? [node.receiver] : []),
        ...node.positional,
        ...node.keywords.map(({ value }) => value),
      ];
  }
}

/** An expression and all those inside it. */
export function subexpressions(node: Expression): Expression[] {
  return [node, ...children(node).flatMap(subexpressions)];
}
