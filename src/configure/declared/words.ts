/** Joins lists of words without doubling any. The lists are escaped as a script's values are. */
import { unescapeCharacters } from '../../shell/bytes.ts';

/** Words for one of the script's lists. */
export interface Insertion {
  readonly list: string;
  readonly words: string;
  readonly atEnd: boolean;
}

const TAKES_OPERAND =
  /^-(?:X\w+|[DUILluxz]|i(?:nclude|macros|system|quote|dirafter|sysroot)|framework|arch|target|mllvm|-param)$/;

/** The words, each flag together with its operand: `-framework A` says nothing of `-framework B`. */
function flagsIn(text: string): string[] {
  const words = text.match(/[^ \t\n]+/g) ?? [];
  const flags: string[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift())
    flags.push(TAKES_OPERAND.test(word) && words.length > 0 ? `${word} ${words.shift()}` : word);
  return flags;
}

/** Those of the words that the list lacks. */
export function missingFrom(list: string, words: string): string {
  const present = new Set(flagsIn(list).map(unescapeCharacters));
  return flagsIn(words)
    .filter((flag) => !present.has(unescapeCharacters(flag)))
    .join(' ');
}

export function withWords(list: string, words: string, atEnd: boolean): string {
  const missing = missingFrom(list, words);
  if (missing === '') return list;
  return (atEnd ? `${list} ${missing}` : `${missing} ${list}`).trim();
}

/** A list's new value. One that has the same words keeps its order, and none of its words comes more often than it did. */
export function replacedList(list: string, words: string): string {
  if (missingFrom(list, words) === '' && missingFrom(words, list) === '') return list;
  const unused = flagsIn(list).map(unescapeCharacters);
  const known = new Set(unused);
  const flags = flagsIn(words).filter((flag) => {
    const at = unused.indexOf(unescapeCharacters(flag));
    if (at >= 0) unused.splice(at, 1);
    return at >= 0 || !known.has(unescapeCharacters(flag));
  });
  return flags.join(' ');
}
