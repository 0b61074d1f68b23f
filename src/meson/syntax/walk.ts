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

/** The link before this one in a chain such as `a + b + c` or `a.b().c()`. It is the first part to be evaluated. */
export function previousLink(node: Expression): Expression | undefined {
  if (node.kind === 'call') return node.receiver;
  if (node.kind === 'index') return node.container;
  return 'left' in node ? node.left : undefined;
}

/** An expression and all those inside it, each before its parts. A chain may be deeper than the call stack. */
export function subexpressions(root: Expression): Expression[] {
  const all: Expression[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    all.push(node);
    const parts = children(node);
    for (let index = parts.length - 1; index >= 0; index--) waiting.push(parts[index] as Expression);
  }
  return all;
}
