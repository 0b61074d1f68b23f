/** Names a call by the macro or variable that its result goes into. */
import type { Place } from '../../host/diagnostics.ts';
import type { Expression, Statement } from '../syntax/ast.ts';
import { children } from '../syntax/walk.ts';
import type { Binding } from './context.ts';

type Variables = ReadonlyMap<string, Binding>;

const SETTERS = ['set', 'set10', 'set_quoted', 'set_variable'];

/** The text of a name that takes no call to work out. */
function textOf(node: Expression | undefined, variables: Variables): string | undefined {
  if (node?.kind === 'binary' && node.operator === '+') {
    const [left, right] = [textOf(node.left, variables), textOf(node.right, variables)];
    return left === undefined || right === undefined ? undefined : left + right;
  }
  if (node?.kind !== 'literal' && node?.kind !== 'variable') return undefined;
  const value = node.kind === 'literal' ? node.value : variables.get(node.name)?.value;
  return typeof value === 'string' ? value : undefined;
}

const nameSetBy = (node: Statement, variables: Variables): string | undefined =>
  node.kind === 'call' && SETTERS.includes(node.name) ? textOf(node.positional[0], variables) : undefined;

/** The call at this place, then each expression around it. Empty if `node` does not hold it. */
function pathTo(place: Place, node: Expression): Expression[] {
  if (node.place === place) return [node];
  for (const child of children(node)) {
    const path = pathTo(place, child);
    if (path.length > 0) return [...path, node];
  }
  return [];
}

/** The innermost setter or dictionary key around the call. */
function keyAround(path: readonly Expression[], variables: Variables): string | undefined {
  for (const [index, node] of path.entries()) {
    const entry = node.kind === 'dict' ? node.entries.find(({ value }) => value === path[index - 1]) : undefined;
    const name = entry ? textOf(entry.key, variables) : nameSetBy(node, variables);
    if (name) return name;
  }
  return undefined;
}

/** The first macro or variable that these statements set. One in a nested block depends on more. */
function firstSetIn(statements: readonly Statement[], variables: Variables): string | undefined {
  const nameOf = (statement: Statement): string | undefined =>
    statement.kind === 'assign' ? statement.name : nameSetBy(statement, variables);
  return statements.map(nameOf).find(Boolean);
}

/** `place` is that of a call in `statement`. A condition feeds what its branch sets, or else a later branch. */
export function nameFedBy(place: Place, statement: Statement, variables: Variables): string | undefined {
  switch (statement.kind) {
    case 'assign':
      return keyAround(pathTo(place, statement.value), variables) ?? statement.name;
    case 'if': {
      const { branches } = statement;
      const own = branches.findIndex(({ condition }) => condition && pathTo(place, condition).length > 0);
      const decided = branches.slice(own).flatMap(({ body }) => body.statements);
      return firstSetIn(decided, variables);
    }
    case 'foreach':
    case 'break':
    case 'continue':
      return undefined;
    default:
      return keyAround(pathTo(place, statement), variables);
  }
}
