/** Splitting and quoting of command words. Nothing is ever expanded: `$`, `#`, `*` and `;` are plain characters. */
import { fail } from './diagnostics.ts';
import { onWindows } from './paths.ts';

// Only ASCII's white space separates words: a no-break or ideographic space is part of a name.
const POSIX_PIECE = /[ \t-\r]+|'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|\\([\s\S])|([^ \t-\r'"\\]+)/y;
// A backslash separates directories there.
const WINDOWS_PIECE = /[ \t-\r]+|'([^']*)'|"((?:[^"\\]|\\"|\\)*)"|\\(")|((?:[^ \t-\r'"\\]|\\(?!"))+)/y;

export function splitWords(text: string, windows: boolean = onWindows): string[] {
  const pattern = windows ? WINDOWS_PIECE : POSIX_PIECE;
  const words: string[] = [];
  let word: string | undefined;
  for (pattern.lastIndex = 0; pattern.lastIndex < text.length; ) {
    const match = pattern.exec(text);
    if (!match) fail(`a quote or backslash is left open in: ${text}`, { remedy: 'Close it, or escape it.' });
    const piece = match[1] ?? match[2]?.replace(windows ? /\\(")/g : /\\(["\\])/g, '$1') ?? match[3] ?? match[4];
    if (piece !== undefined) word = (word ?? '') + piece;
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

export function quotePosix(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

/** One line that a POSIX shell, or a person, reads back as these words. */
export function joinWords(words: readonly string[]): string {
  return words.map(quotePosix).join(' ');
}
