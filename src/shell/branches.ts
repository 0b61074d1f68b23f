/** The simple commands of a script, each with the branches that lead to it. A run records only the branches that it takes. */
import type { AndOr, Case, CaseItem, Command, SyntaxNode } from 'unbash';
import type { Range, Source } from './source.ts';

export type Guard =
  | { readonly kind: 'test'; readonly node: Range; readonly holds: boolean }
  | { readonly kind: 'arm'; readonly node: Case; readonly arm: CaseItem };

export interface Site {
  readonly source: Source;
  readonly command: Command;
  /** Outermost first. Within a function, only its own. */
  readonly guards: readonly Guard[];
  readonly inFunction: boolean;
}

const tested = (node: Range, holds: boolean): Guard => ({ kind: 'test', node, holds });

/** `c` in `a && b && c` needs both. In `a || b && c`, `a` may go either way. */
function operandGuards({ commands, operators }: AndOr, index: number): Guard[] {
  const operator = operators[index - 1];
  const first = operators.slice(0, index).findLastIndex((other) => other !== operator) + 1;
  return commands.slice(first, index).map((operand) => tested(operand, operator === '&&'));
}

export function sitesOf(source: Source): Site[] {
  const sites: Site[] = [];
  const visit = (node: SyntaxNode | undefined, guards: readonly Guard[], inFunction: boolean): void => {
    const enter = (child: SyntaxNode | undefined, ...more: Guard[]): void =>
      visit(child, more.length > 0 ? [...guards, ...more] : guards, inFunction);
    switch (node?.type) {
      case 'Command':
        sites.push({ source, command: node, guards, inFunction });
        break;
      case 'Script':
      case 'CompoundList':
      case 'Pipeline':
        for (const command of node.commands) enter(command);
        break;
      case 'AndOr':
        for (const [index, command] of node.commands.entries()) enter(command, ...operandGuards(node, index));
        break;
      case 'Statement':
      case 'Redirected':
        enter(node.command);
        break;
      case 'If': {
        const failed: Guard[] = [];
        for (const { clause, then } of [node, ...node.elif]) {
          enter(clause, ...failed);
          enter(then, ...failed, tested(clause, true));
          failed.push(tested(clause, false));
        }
        enter(node.else, ...failed);
        break;
      }
      case 'Case':
        for (const arm of node.items) enter(arm.body, { kind: 'arm', node, arm });
        break;
      case 'For':
      case 'While':
      case 'BraceGroup':
      case 'Subshell':
        enter(node.body);
        break;
      case 'Function':
        visit(node.body, [], true);
        break;
      default:
    }
  };
  visit(source.syntax, [], false);
  return sites;
}

/** The variables that a command without a name sets. A value that needs expanding is absent. */
export function assignedBy({ name, prefix }: Command): [name: string, value: string | undefined][] {
  if (name) return [];
  return prefix.flatMap((part): [string, string | undefined][] => {
    if (part.type !== 'Assignment') return [];
    const isPlain = part.value.type === 'Word' && !/[$`]/.test(part.value.text);
    return [[part.name, isPlain ? part.value.text.replace(/["']/g, '') : undefined]];
  });
}
