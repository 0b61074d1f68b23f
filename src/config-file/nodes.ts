/** What a config file says, with the place of each part. Every syntax is read into this form. */
import { type Diagnostic, fail, type Place } from '../host/diagnostics.ts';

export interface Scalar {
  readonly kind: 'scalar';
  readonly place: Place;
  /** As it was typed, without quotes and escapes. */
  readonly text: string;
  /** What the syntax takes it for, if that is not text. */
  readonly meaning?: number | boolean | null | undefined;
}

/** The place of a value in a map is that of its key. */
export type ConfigNode =
  | Scalar
  | { readonly kind: 'list'; readonly place: Place; readonly items: readonly ConfigNode[] }
  | { readonly kind: 'map'; readonly place: Place; readonly entries: ReadonlyMap<string, ConfigNode> };

export type KeyPath = readonly PropertyKey[];

/** From an offset in the text to its place. */
export function placeFinder(file: string, source: string): (offset: number) => Place {
  const starts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

export function refuseSyntax(reason: string, place: Place, remedy?: string): never {
  fail(`cannot load the config file: ${reason}`, { place, remedy });
}

export type Complain = (diagnostic: Diagnostic) => void;

/** Of two entries with one key, the later wins. */
export function addEntry(entries: Map<string, ConfigNode>, key: string, node: ConfigNode, complain: Complain): void {
  const first = entries.get(key);
  if (first) {
    complain({
      message: `the key "${key}" is set twice`,
      place: node.place,
      notes: [{ message: 'it is first set here', place: first.place }],
      remedy: 'Remove one, or merge the two.',
    });
  }
  entries.set(key, node);
}

function childOf(node: ConfigNode | undefined, key: PropertyKey): ConfigNode | undefined {
  if (node?.kind === 'map') return node.entries.get(String(key));
  return node?.kind === 'list' ? node.items[Number(key)] : undefined;
}

export const nodeAt = (root: ConfigNode, path: KeyPath): ConfigNode | undefined => path.reduce(childOf, root);

/** What is missing or computed has the place of the nearest part around it. */
export function placeAt(root: ConfigNode, path: KeyPath): Place {
  return nodeAt(root, path)?.place ?? placeAt(root, path.slice(0, -1));
}

export function scalarsIn(node: ConfigNode | undefined): Scalar[] {
  if (!node) return [];
  if (node.kind === 'scalar') return [node];
  return (node.kind === 'list' ? node.items : [...node.entries.values()]).flatMap(scalarsIn);
}
