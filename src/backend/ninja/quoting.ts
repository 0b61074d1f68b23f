/** How words reach a program from a Ninja command: through `sh -c`, or on Windows through `CreateProcess`. */
import { quotePosix } from '../../host/shell-words.ts';
import { memo } from '../memo.ts';

/** As the C runtime splits a command line: backslashes are only special before a double quote. */
function quoteWindows(word: string): string {
  if (word !== '' && !/[\s"]/.test(word)) return word;
  return `"${word.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))}"`;
}

/** As GCC, Clang and `ar` read an `@file`, on every system. */
export function responseFileText(words: readonly string[]): string {
  return words
    .map((word) => (word !== '' && !/[\s"'\\]/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&')}"`))
    .join(' ');
}

export interface CommandSyntax {
  readonly windows: boolean;
  /** The longest command that is safe, with room for what a rule adds. */
  readonly limit: number;
  quote(word: string): string;
  /** For words that recur. */
  join(words: readonly string[]): string;
}

export function commandSyntax(windows: boolean): CommandSyntax {
  const quote = windows ? quoteWindows : quotePosix;
  const remembered = memo(quote);
  // Windows takes 32,767 characters. Linux takes 128 KB in the one argument of `sh -c`, and text may be multi-byte.
  return { windows, limit: windows ? 24_000 : 60_000, quote, join: (words) => words.map(remembered).join(' ') };
}

export const hasLineBreak = (text: string): boolean => text.includes('\n') || text.includes('\r');
