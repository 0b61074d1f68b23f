/** Changes the text of a script's machine file. Awkward characters stay escaped, for quoteMachineFile. */
import { asOneWord, asWords, wordsOf } from '../script/escaping.ts';
import { missingFrom, withWords } from './words.ts';

const COMPILER_KEY = /^(?:c|cpp|objc)(?:(?:_link)?_args)?$/;

const listOf = (words: string): string => `[${wordsOf(words).map((word) => `'${asOneWord(word)}'`)}]`;

/** A compiler's command or flags are lengthened, and any other entry is replaced. */
function entryLine(section: string, key: string, old: string | undefined, words: string): string {
  if (COMPILER_KEY.test(key)) {
    const present = asWords(Array.from((old ?? '').matchAll(/'([^']*)'/g), ([, word = '']) => word));
    if (old !== undefined && missingFrom(present, words) === '') return old;
    return `${key} = ${listOf(withWords(present, words, true))}`;
  }
  return `${key} = ${section === 'binaries' ? listOf(words) : `'${asWords(wordsOf(words))}'`}`;
}

/** `entry` is `SECTION.KEY`. */
function withEntry(text: string, entry: string, words: string): string {
  const [section = '', key = ''] = entry.split('.');
  const lines = text.trimEnd().split('\n');
  if (!lines.includes(`[${section}]`)) lines.push(`[${section}]`);
  const start = lines.indexOf(`[${section}]`);
  const next = lines.findIndex((line, index) => index > start && line.startsWith('['));
  const end = next < 0 ? lines.length : next;
  const at = lines.findIndex((line, index) => index > start && index < end && line.split('=')[0]?.trim() === key);
  if (at < 0) lines.splice(end, 0, entryLine(section, key, undefined, words));
  else lines[at] = entryLine(section, key, lines[at], words);
  return `${lines.join('\n')}\n`;
}

export function changedMachineFile(text: string, entries: readonly (readonly [string, string])[]): string {
  // What several checks give one entry adds up.
  const joined = new Map<string, string>();
  for (const [entry, words] of entries) joined.set(entry, `${joined.get(entry) ?? ''} ${words}`);
  return [...joined].reduce((result, [entry, words]) => withEntry(result, entry, words), text);
}
