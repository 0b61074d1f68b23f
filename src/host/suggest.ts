import { distance } from 'fastest-levenshtein';

/** The candidates nearest to a mistyped word, best first. */
export function nearest(word: string, candidates: Iterable<string>, most = 3): string[] {
  const plain = (text: string): string => text.toLowerCase().replaceAll('_', '-');
  const tolerance = Math.max(2, Math.floor(word.length / 4));
  const scored = [...new Set(candidates)]
    .map((candidate) => ({ candidate, edits: distance(plain(word), plain(candidate)) }))
    .filter(({ edits }) => edits <= tolerance && edits < word.length)
    .sort((a, b) => a.edits - b.edits);
  return scored
    .filter(({ edits }) => edits === scored[0]?.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** A remedy that names the nearest candidates, if any is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const near = nearest(word, candidates);
  return near.length > 0 ? `Did you mean ${near.join(' or ')}?` : undefined;
}
