/** Versions order as RPM's do: by runs of digits and of letters, where digits beat letters and more runs beat fewer. */

const runsOf = (version: string): readonly string[] => version.match(/\d+|[a-zA-Z]+/g) ?? [];

export function compareVersions(a: string, b: string): number {
  const [left, right] = [runsOf(a), runsOf(b)];
  for (const [index, ours] of left.entries()) {
    const theirs = right[index];
    if (theirs === undefined) break;
    const numeric = /^\d/.test(ours);
    if (numeric !== /^\d/.test(theirs)) return numeric ? 1 : -1;
    const [x, y] = numeric ? [BigInt(ours), BigInt(theirs)] : [ours, theirs];
    if (x !== y) return x < y ? -1 : 1;
  }
  return Math.sign(left.length - right.length);
}

function splitConstraint(constraint: string): { operator: string; version: string } {
  const operator = /^(?:[<>!=]=|[<>=])?/.exec(constraint)?.[0] ?? '';
  return { operator, version: constraint.slice(operator.length).trim() };
}

/** A constraint is a version with an optional `>=`, `<=`, `!=`, `==`, `=`, `>` or `<` before it. */
export function versionSatisfies(version: string, constraint: string): boolean {
  const { operator, version: bound } = splitConstraint(constraint);
  const order = compareVersions(version, bound);
  if (operator === '!=') return order !== 0;
  if (order === 0) return operator !== '<' && operator !== '>';
  return operator.startsWith(order < 0 ? '<' : '>');
}

/** Whether every version that the constraint allows is at least `minimum`. */
export function guarantees(constraint: string, minimum: string): boolean {
  const { operator, version } = splitConstraint(constraint);
  const short = (text: string): string => text.replace(/(\.0)+$/, '');
  return !/^[<!]/.test(operator) && compareVersions(short(version), short(minimum)) >= 0;
}
