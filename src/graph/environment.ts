/** One step of an `environment()` object. */
export type EnvironmentChange =
  | {
      readonly action: 'set' | 'append' | 'prepend';
      readonly name: string;
      readonly values: readonly string[];
      readonly separator: string;
    }
  | { readonly action: 'unset'; readonly name: string };

/** Applies the changes, in order, to a copy of `base`. */
export function applyEnvironment(
  base: Readonly<Record<string, string | undefined>>,
  changes: readonly EnvironmentChange[],
): Record<string, string> {
  const result = new Map(Object.entries(base).filter((entry): entry is [string, string] => entry[1] !== undefined));
  for (const change of changes) {
    if (change.action === 'unset') {
      result.delete(change.name);
      continue;
    }
    const previous = result.get(change.name);
    const kept = change.action === 'set' || previous === undefined ? [] : [previous];
    const parts = change.action === 'append' ? [...kept, ...change.values] : [...change.values, ...kept];
    result.set(change.name, parts.join(change.separator));
  }
  return Object.fromEntries(result);
}
