/**
 * unbash reads bash. Where bash has syntax of its own, dash reads ordinary words and operators: `[[` is the name of a
 * command, and `&>` is `&` and `>`. One inserted backslash or space makes unbash read the same, and moves no line.
 */
import {
  type Command,
  type CommandArgument,
  type ParsedScript,
  parse,
  type Redirection,
  type SyntaxNode,
  type WordPart,
} from 'unbash';

export interface Parsed {
  readonly text: string;
  readonly syntax: ParsedScript;
}

/** Its tree may have been through JSON, and then lacks the `args` and `redirects` that unbash derives: use `partsOf`. */
export type Parser = (text: string) => ParsedScript;

type Insertion = readonly [offset: number, text: '\\' | ' '];

export const DECLARATIONS: ReadonlySet<string> = new Set(['export', 'local', 'readonly']);

/** Each of bash's forms has one of these in its text. The rest of the tree, whose words are parsed lazily, is not visited. */
const SIGNS = [
  /\[\[(?!:)|[\]+]=/,
  /[(<>=?*+@!]\(/,
  /\$["'[]/,
  /&>|<<<|[|;]&|(?:\d\d|\})[<>]/,
  /\b(?:function|time|select|coproc|declare|typeset)\s/,
];
const SIGN = new RegExp(SIGNS.map(({ source }) => source).join('|'));

export const mayHaveBashForm = (text: string): boolean => SIGN.test(text);

/** A command's name with its operands, and its redirections. */
export function partsOf({ name, prefix, suffix }: Command): { written: CommandArgument[]; redirects: Redirection[] } {
  const written: CommandArgument[] = name ? [name] : [];
  const redirects: Redirection[] = [];
  for (const part of prefix) if (part.type !== 'Assignment') redirects.push(part);
  for (const part of suffix) {
    if (part.type === 'Word' || part.type === 'Assignment') written.push(part);
    else redirects.push(part);
  }
  return { written, redirects };
}

/** But for here-documents and substitutions, which are looked at when they run. */
function childrenOf(node: SyntaxNode): readonly (SyntaxNode | undefined)[] {
  switch (node.type) {
    case 'Script':
    case 'CompoundList':
    case 'AndOr':
      return node.commands;
    case 'Pipeline':
      return [...node.prefixes, ...node.commands];
    case 'Statement':
      return [node.command];
    case 'Redirected':
      return [node.command, ...node.redirects];
    case 'Command':
      return [...node.prefix, node.name, ...node.suffix];
    case 'If':
      return [node.clause, node.then, ...node.elif, node.else];
    case 'Elif':
      return [node.clause, node.then];
    case 'While':
      return [node.clause, node.body];
    case 'For':
      return [...(node.wordlist ?? []), node.body];
    case 'Case':
      return [node.word, ...node.items];
    case 'CaseItem':
      return [...node.pattern, node.body];
    case 'Function':
    case 'Subshell':
    case 'BraceGroup':
      return [node.body];
    case 'Assignment':
      return [node.value];
    case 'Redirect':
      return [node.target];
    case 'ParameterExpansion': {
      const { operation } = node;
      const parts = operation?.type === 'Default' || operation?.type === 'Remove' ? operation.operand.parts : [];
      return parts?.filter(isNoGroup) ?? [];
    }
    case 'Word':
    case 'DoubleQuoted':
    case 'BraceExpansion':
    case 'Glob':
      return node.parts ?? [];
    default:
      return [];
  }
}

/** Within `${...}`, dash takes a parenthesis as text, which a space would change. */
const isNoGroup = ({ type }: WordPart): boolean => type !== 'ProcessSubstitution' && type !== 'ExtendedGlob';

/** The operand of `declare` is an ordinary word. */
function inOperands({ name, suffix }: Command): Insertion | undefined {
  const assignment = suffix.find(({ type }) => type === 'Assignment');
  return assignment && !DECLARATIONS.has(name?.value ?? '') ? [assignment.pos, '\\'] : undefined;
}

function insertionFor(node: SyntaxNode, text: string): Insertion | undefined {
  const { pos, end } = node;
  switch (node.type) {
    case 'TestCommand':
    case 'Select':
    case 'Coproc':
    case 'AnsiCQuoted':
    case 'LocaleString':
      return [pos, '\\'];
    case 'Function':
      return node.name.pos === pos ? undefined : [pos, '\\'];
    case 'Assignment':
      return node.append || node.index || node.value.type === 'ArrayValue' ? [pos, '\\'] : undefined;
    case 'ArithmeticExpansion':
      return node.text.startsWith('$[') ? [pos, '\\'] : undefined;
    case 'Command':
      return inOperands(node);
    case 'Pipeline': {
      const time = node.prefixes.find(({ type }) => type === 'Time');
      if (time) return [time.pos, '\\'];
      const writer = node.commands[node.operators.indexOf('|&')];
      return writer && [text.indexOf('|&', writer.end) + 1, ' '];
    }
    case 'ArithmeticCommand':
    case 'ProcessSubstitution':
    case 'ExtendedGlob':
      return [pos + 1, ' '];
    case 'CaseItem':
      return node.terminator?.endsWith('&') ? [end - 1, ' '] : undefined;
    case 'HereString':
      return [text.indexOf('<<<', pos) + 2, ' '];
    case 'Redirect':
    case 'HereDoc': {
      const { descriptor, operator } = node;
      if (descriptor && descriptor.end - descriptor.pos > 1) return [descriptor.end, ' '];
      return operator.startsWith('&') ? [pos + 1, ' '] : undefined;
    }
    default:
      return undefined;
  }
}

/** Returns false once the rest of the text may have been misread. */
function collect(node: SyntaxNode, text: string, insertions: Insertion[]): boolean {
  // A word of bash's is known by the blank after it.
  if (!mayHaveBashForm(text.slice(node.pos, node.end + 1))) return true;
  const insertion = insertionFor(node, text);
  if (!insertion) return childrenOf(node).every((child) => !child || collect(child, text, insertions));
  insertions.push(insertion);
  const endsElsewhere = /\\'|<<|#/.test(text.slice(node.pos, node.end));
  return !endsElsewhere;
}

export function parseAsDash(written: string, parser: Parser = parse): Parsed {
  for (let text = written; ; ) {
    const syntax = parser(text);
    const insertions: Insertion[] = [];
    collect(syntax, text, insertions);
    if (insertions.length === 0) return { text, syntax };
    for (const [offset, added] of insertions.sort(([first], [second]) => second - first)) {
      text = text.slice(0, offset) + added + text.slice(offset);
    }
  }
}
