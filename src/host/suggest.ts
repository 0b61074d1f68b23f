import { distance } from 'fastest-levenshtein';

const MOST_SLIPS = 3;
const LETTERS_PER_SLIP = 9;

/** Letter case and separators are no difference. */
export const wordsIn = (text: string): string[] => text.toLowerCase().match(/[^-_\s]+/g) ?? [];

/** Both names without the words that they start and end with alike, such as `--disable-` or `CONFIG_`. */
function differingParts(first: readonly string[], second: readonly string[]): [string, string] {
  const most = Math.min(first.length, second.length) - 1;
  let start = 0;
  while (start < most && first[start] === second[start]) start++;
  let end = 0;
  while (start + end < most && first.at(-1 - end) === second.at(-1 - end)) end++;
  const part = (words: readonly string[]): string => words.slice(start, words.length - end).join('');
  return [part(first), part(second)];
}

/** Two neighbouring letters that have changed places are one slip. */
function slipsBetween(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  if (edits < 2 || edits > MOST_SLIPS + 1) return edits;
  let at = 0;
  while (typed[at] === meant[at]) at++;
  const swapped = typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2);
  return Math.min(edits, 1 + distance(swapped, meant));
}

/** How many slips make one name of the other, if that is few enough for the length of the part that differs. */
function typoDistance(typed: readonly string[], candidate: readonly string[]): number | undefined {
  const [own, other] = differingParts(typed, candidate);
  const slips = slipsBetween(own, other);
  const tolerance = Math.min(MOST_SLIPS, 1 + Math.floor(own.length / LETTERS_PER_SLIP));
  return slips <= tolerance && slips < Math.max(own.length, other.length) ? slips : undefined;
}

/** The candidates nearest to a mistyped word, best first. */
export function nearest(word: string, candidates: Iterable<string>, most = 3): string[] {
  const typed = wordsIn(word);
  const scored = [...new Set(candidates)].flatMap((candidate) => {
    const slips = typoDistance(typed, wordsIn(candidate));
    return slips === undefined ? [] : [{ candidate, slips }];
  });
  const fewest = scored.reduce((least, { slips }) => Math.min(least, slips), MOST_SLIPS);
  return scored
    .filter(({ slips }) => slips === fewest)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** A remedy that names the nearest candidates, if any is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const near = nearest(word, candidates);
  return near.length > 0 ? `Did you mean ${near.join(' or ')}?` : undefined;
}
