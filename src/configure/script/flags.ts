/** The flags that a script has a case for, from its syntax tree. They serve suggestions and lists, and decide nothing. */
import type { SyntaxNode } from 'unbash';
import type { Source } from '../../shell/source.ts';

export function childrenOf(node: SyntaxNode): readonly (SyntaxNode | undefined)[] {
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

function patternsIn(node: SyntaxNode | undefined): string[] {
  if (!node) return [];
  const own = node.type === 'CaseItem' ? node.pattern.map(({ value }) => value) : [];
  return [...own, ...childrenOf(node).flatMap(patternsIn)];
}

/** One that takes a value ends in `=`. */
export function flagsOf(sources: readonly Source[]): string[] {
  const patterns = sources.flatMap(({ syntax }) => patternsIn(syntax));
  return [...new Set(patterns.map((pattern) => pattern.replace(/=\*$/, '=')))].filter((flag) =>
    /^--\w[\w.+-]*=?$/.test(flag),
  );
}
