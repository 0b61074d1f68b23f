/** Dependency files, in the syntax of make. */

const WORD = /(?:\\[^\n]|[^\s\\])+/g;

const wordsOf = (text: string): string[] =>
  (text.match(WORD) ?? []).map((word) => word.replace(/\\([ #:\\])/g, '$1').replaceAll('$$', '$'));

/** All that a target depends on, directly or through the file's other rules. */
export function prerequisitesOf(text: string, isTarget: (name: string) => boolean): string[] {
  const rules = new Map<string, string[]>();
  for (const line of text.replaceAll('\\\n', ' ').split('\n')) {
    // The colon of a drive letter has a slash after it.
    const [targets = '', prerequisites = ''] = line.split(/(?<!\\):(?![/\\]\S)(.*)/);
    for (const name of wordsOf(targets)) rules.set(name, [...(rules.get(name) ?? []), ...wordsOf(prerequisites)]);
  }
  const found = new Set([...rules].flatMap(([name, prerequisites]) => (isTarget(name) ? prerequisites : [])));
  for (const name of found) for (const further of rules.get(name) ?? []) found.add(further);
  return [...found];
}
