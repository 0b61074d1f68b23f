/** The flags that a script has a case for, from its syntax tree. They serve suggestions and lists, and decide nothing. */
import type { CaseItem, SyntaxNode } from 'unbash';
import type { Source } from '../../shell/source.ts';

function childrenOf(node: SyntaxNode): readonly (SyntaxNode | undefined)[] {
  switch (node.type) {
    case 'Script':
    case 'CompoundList':
    case 'AndOr':
      return node.commands;
    case 'Statement':
    case 'Redirected':
      return [node.command];
    case 'If':
      return [node.then, ...node.elif.map(({ then }) => then), node.else];
    case 'Case':
      return node.items;
    case 'CaseItem':
    case 'For':
    case 'While':
    case 'Function':
    case 'BraceGroup':
      return [node.body];
    default:
      return [];
  }
}

/** In the order of the text. */
export function nodesIn(root: SyntaxNode | undefined): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  const visit = (node: SyntaxNode | undefined): void => {
    if (!node) return;
    nodes.push(node);
    for (const child of childrenOf(node)) visit(child);
  };
  visit(root);
  return nodes;
}

/** The flags that an arm of `case` is for. `--flag=*` gives `--flag=`, and other wildcards stay. */
export function flagsOfArm({ pattern }: CaseItem): string[] {
  return pattern.map(({ value }) => value.replace(/=\*$/, '=')).filter((flag) => /^--\w/.test(flag));
}

export function flagPatternsOf(sources: readonly Source[]): string[] {
  const nodes = sources.flatMap(({ syntax }) => nodesIn(syntax));
  return [...new Set(nodes.flatMap((node) => (node.type === 'CaseItem' ? flagsOfArm(node) : [])))];
}

/** One that takes a value ends in `=`. */
export function flagsOf(sources: readonly Source[]): string[] {
  return flagPatternsOf(sources).filter((flag) => /^[\w.+-]+=?$/.test(flag));
}
