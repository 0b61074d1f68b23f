/** JSON, with comments and trailing commas. */
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Place } from '../host/diagnostics.ts';
import { addEntry, type Complain, type ConfigNode, placeFinder, refuseSyntax } from './nodes.ts';

const REMEDIES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'Keys and text stand in straight double quotes, and a comment starts with // or /*.',
  InvalidEscapeCharacter: 'Write a backslash twice.',
  InvalidNumberFormat: 'If it is text, put it in double quotes.',
};

function refuse({ error, offset, length }: ParseError, source: string, place: Place): never {
  const code = printParseErrorCode(error);
  const words = code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  const [found] = source.slice(offset, offset + length).split('\n');
  return refuseSyntax(found ? `${words} at ${found}` : words, place, REMEDIES[code]);
}

/** With `only`, the other keys at the top are another program's, and are left out. */
export function readJson(source: string, file: string, warn: Complain, only?: string): ConfigNode | undefined {
  const placeOf = placeFinder(file, source);
  const errors: ParseError[] = [];
  const root = parseTree(source, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) refuse(errors[0], source, placeOf(Math.min(errors[0].offset, source.trimEnd().length)));
  const convert = (node: Node, place: Place = placeOf(node.offset)): ConfigNode => {
    const { type, value, offset, length, children = [] } = node;
    if (type === 'array') return { kind: 'list', place, items: children.map((item) => convert(item)) };
    if (type === 'string') return { kind: 'scalar', place, text: value };
    if (type !== 'object')
      return { kind: 'scalar', place, text: source.slice(offset, offset + length), meaning: value };
    const entries = new Map<string, ConfigNode>();
    for (const property of children) {
      const [key, content] = property.children as [Node, Node];
      if (node === root && only !== undefined && key.value !== only) continue;
      addEntry(entries, key.value, convert(content, placeOf(key.offset)), warn);
    }
    return { kind: 'map', place, entries };
  };
  return root && convert(root);
}
