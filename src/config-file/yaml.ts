/** YAML, with anchors and merge keys. */
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  parseDocument,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { fail, type Place } from '../host/diagnostics.ts';
import { addEntry, type ConfigNode, placeFinder, refuseSyntax } from './nodes.ts';

/** Aliases of aliases can make a short file stand for a huge one. */
const MOST_NODES = 500_000;
/** Each costs another parse. */
const MOST_SHALLOW_LINES = 300;
const DEEPEST_INDENT = 80;

const REMEDIES: Readonly<Record<string, string>> = {
  TAG_RESOLVE_FAILED: 'Text that starts with "!" needs quotes.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation. Text that holds ": " needs quotes.',
  BAD_DQ_ESCAPE: 'Write a backslash twice, or use single quotes.',
};

/** YAML 1.1 has more ways to write a number than the parser's 1.2: `1_000`, `0b11`, `-0x10`. */
function numberIn(text: string): number | undefined {
  const [, sign, digits] = /^([-+]?)(\d\w*)$/.exec(text) ?? [];
  const number = Number(digits?.replaceAll('_', ''));
  if (Number.isNaN(number)) return undefined;
  return sign === '-' ? -number : number;
}

function scalarOf({ value, source = '', type, tag }: Scalar, place: Place): ConfigNode {
  const isTyped = typeof value === 'number' || typeof value === 'boolean' || value === null;
  if (isTyped) return { kind: 'scalar', place, text: source, meaning: value };
  return { kind: 'scalar', place, text: source, meaning: type === 'PLAIN' && !tag ? numberIn(source) : undefined };
}

interface Parsed {
  readonly contents: ParsedNode | null;
  readonly placeOf: (offset: number) => Place;
  readonly fault: YAMLError | undefined;
}

/** `padding` has the number of spaces to put before a line, by its number. */
function parsePadded(lines: readonly string[], padding: ReadonlyMap<number, number>, file: string): Parsed {
  const source = lines.map((text, index) => ' '.repeat(padding.get(index + 1) ?? 0) + text).join('\n');
  const find = placeFinder(file, source);
  const end = source.trimEnd().length;
  const placeOf = (offset: number): Place => {
    const { line, column = 1 } = find(Math.min(offset, end));
    return { file, line, column: Math.max(1, column - (padding.get(line) ?? 0)) };
  };
  // Keys are compared as they were typed, so that 8.1 and 8.10 are two.
  const { contents, errors, warnings } = parseDocument(source, { uniqueKeys: false, prettyErrors: false });
  const fault =
    errors.find(({ message }) => !message.startsWith('Comments must be separated')) ??
    warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  return { contents, placeOf, fault };
}

/** The line that this fault takes to lie outside brackets or quotes, because it is indented too little. */
function shallowLine({ fault, placeOf }: Parsed, lines: readonly string[]): number | undefined {
  if (!fault) return undefined;
  const { line } = placeOf(fault.pos[0]);
  if (fault.code === 'BAD_INDENT' && fault.message.startsWith('Flow')) return line;
  if (fault.code !== 'MISSING_CHAR' || !fault.message.startsWith('Missing closing')) return undefined;
  return lines.findIndex((text, index) => index >= line && text.trim() !== '') + 1 || undefined;
}

/** Most readers of YAML ignore the indentation inside brackets and quotes, so files rely on that. This one does not. */
function parseLeniently(source: string, file: string): Parsed {
  const lines = source.split('\n');
  const padding = new Map<number, number>();
  const first = parsePadded(lines, new Map(), file);
  let parsed = first;
  for (let line = shallowLine(parsed, lines); line && !padding.has(line); line = shallowLine(parsed, lines)) {
    if (padding.size === MOST_SHALLOW_LINES) break;
    padding.set(line, DEEPEST_INDENT);
    parsed = parsePadded(lines, padding, file);
  }
  return parsed.fault ? first : parsed;
}

export function readYaml(source: string, file: string): ConfigNode | undefined {
  const { contents, placeOf, fault } = parseLeniently(source, file);
  if (fault) {
    const place = placeOf(fault.pos[0]);
    const reason = fault.code === 'MULTIPLE_DOCS' ? 'a second document starts here' : fault.message;
    const hasOddSpace = source.split('\n')[place.line - 1]?.includes('\u00a0');
    refuseSyntax(reason, place, hasOddSpace ? 'Replace the no-break space with a plain one.' : REMEDIES[fault.code]);
  }
  const anchors = new Map<string, { readonly node: ConfigNode; readonly size: number }>();
  let count = 0;

  const mapOf = ({ items }: YAMLMap.Parsed, place: Place): ConfigNode => {
    const entries = new Map<string, ConfigNode>();
    const merged: ConfigNode[] = [];
    for (const pair of items) {
      const key = convert(pair.key);
      if (key.kind !== 'scalar') refuseSyntax('a key must be a name', key.place);
      const value: ConfigNode = pair.value ? convert(pair.value, key.place) : { ...key, text: '', meaning: null };
      if (key.text !== '<<') addEntry(entries, key.text, value, (fault) => fail(fault.message, fault));
      else merged.push(...(value.kind === 'list' ? value.items : [value]));
    }
    // A map's own key wins over a merged one, and an earlier merge over a later.
    const inherited = new Map<string, ConfigNode>();
    for (const base of merged) {
      if (base.kind !== 'map') refuseSyntax('"<<" merges only maps', base.place);
      for (const [key, value] of base.entries) if (!inherited.has(key)) inherited.set(key, value);
    }
    return { kind: 'map', place, entries: new Map([...inherited, ...entries]) };
  };

  const contentOf = (node: ParsedNode, place: Place): ConfigNode => {
    if (isScalar(node)) return scalarOf(node, place);
    if (isMap(node)) return mapOf(node, place);
    if (isSeq(node)) return { kind: 'list', place, items: node.items.map((item) => convert(item)) };
    if (!isAlias(node)) refuseSyntax('this is no scalar, list or map', place);
    const anchor =
      anchors.get(node.source) ??
      refuseSyntax(
        `no anchor &${node.source} ends before this alias`,
        place,
        'Text that starts with "*" needs quotes.',
      );
    count += anchor.size;
    if (count > MOST_NODES) refuseSyntax(`its aliases stand for more than ${MOST_NODES} values`, place);
    return { ...anchor.node, place };
  };

  const convert = (node: ParsedNode, place: Place = placeOf(node.range?.[0] ?? 0)): ConfigNode => {
    const before = count++;
    const converted = contentOf(node, place);
    if (node.anchor) anchors.set(node.anchor, { node: converted, size: count - before });
    return converted;
  };

  return contents ? convert(contents) : undefined;
}
