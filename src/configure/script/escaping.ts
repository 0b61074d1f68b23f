/**
 * Scripts leave their variables unquoted, and refuse a space or a colon in a path. So what they are given has its
 * awkward characters escaped (src/shell/bytes.ts), and gets them back where it leaves the shell.
 */
import { joinWords } from '../../host/shell-words.ts';
import { escapeCharacters, hasEscapes, unescapeCharacters } from '../../shell/bytes.ts';

const AWKWARD = /[^\w@%+=,./\x80-\uffff-]/g;
const MAKE_SYNTAX = /[$#]/g;

/** A text that stays one word, wherever a script puts it. */
export const asOneWord = (text: string): string => escapeCharacters(text, AWKWARD);

/** A text that a script splits into exactly these words. */
export const asWords = (words: readonly string[]): string => words.map(asOneWord).join(' ');

/** The value of a flag that may reach a makefile. The script still sees its separators and quotes. */
export const asValue = (text: string): string => escapeCharacters(text, MAKE_SYNTAX);

/** The words that a script's text stands for. */
export const wordsOf = (text: string): string[] =>
  text
    .split(/[ \t\n]+/)
    .filter(Boolean)
    .map(unescapeCharacters);

/** A script's list of words, for a reader that splits it as a shell does. */
export const asShellWords = (text: string): string => (hasEscapes(text) ? joinWords(wordsOf(text)) : text);

/** Escapes these paths wherever they occur. */
export function pathEscaper(paths: readonly string[]): (text: string) => string {
  const awkward = paths
    .filter((path) => asOneWord(path) !== path)
    .sort((first, second) => second.length - first.length);
  return (text) => awkward.reduce((result, path) => result.replaceAll(path, asOneWord(path)), text);
}
