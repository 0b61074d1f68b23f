/** A POSIX regular expression. It declines a search whose answer JavaScript's engine cannot be trusted with. */
import type { Call } from '../../types.ts';
import { isAscii, requireAsciiCase, requireByteOrder, wideCharacters } from '../locale.ts';
import { decline } from '../signature.ts';
import { type Syntax, Translation } from './translate.ts';

export type { Syntax };

export interface RegexOptions {
  readonly syntax: Syntax;
  readonly ignoresCase?: boolean;
  /** What a match must fill. */
  readonly spans?: 'word' | 'line' | undefined;
}

const SURROUNDINGS = { word: ['(?<!\\w)(?:', ')(?!\\w)'], line: ['^(?:', ')$'], any: ['', ''] } as const;

export class Regex {
  readonly #translation: Translation;
  readonly #options: RegexOptions;
  readonly #compiled: RegExp;

  constructor(pattern: string, options: RegexOptions) {
    const { syntax, ignoresCase, spans } = options;
    const [before, after] = SURROUNDINGS[spans ?? 'any'];
    this.#translation = new Translation(pattern, syntax);
    this.#options = options;
    const { source, localeUse } = this.#translation;
    if (ignoresCase && (localeUse.order || !isAscii(pattern))) decline();
    if (ignoresCase || spans === 'word') localeUse.letters = true;
    this.#compiled = new RegExp(before + source + after, ignoresCase ? 'gisu' : 'gsu');
  }

  get groups(): number {
    return this.#translation.groups;
  }

  /** Declines if the locale changes its meaning even for ASCII. */
  checkLocale(call: Call): void {
    if (this.#translation.localeUse.order) requireByteOrder(call);
    if (this.#options.ignoresCase) requireAsciiCase(call);
  }

  /** Declines if what its groups hold is in doubt. */
  checkGroups(): void {
    if (!this.#translation.groupsAgree) decline();
  }

  test(text: string): boolean {
    return this.#first(text, 0) !== null;
  }

  /** The leftmost and longest match that starts at or after an index. */
  find(text: string, from = 0): RegExpExecArray | null {
    const match = this.#first(text, from);
    return match && !this.#translation.firstIsLongest && this.#hasLonger(match) ? decline() : match;
  }

  /** The matches that a global substitution replaces: an empty one does not count right after another. */
  *findAll(text: string): Generator<RegExpExecArray> {
    let previousEnd = -1;
    for (let from = 0; from <= text.length; ) {
      const match = this.find(text, from);
      if (!match) return;
      const end = match.index + match[0].length;
      if (end !== previousEnd) yield match;
      previousEnd = end;
      from = end;
      if (match[0] !== '') continue;
      // After an empty match sed steps by one byte, even into a character.
      if (wideCharacters(text.slice(end, end + 2)) !== '') decline();
      from++;
    }
  }

  #first(text: string, from: number): RegExpExecArray | null {
    const { letters, spacesAndNumbers } = this.#translation.localeUse;
    const wide = from === 0 && (letters || spacesAndNumbers) ? wideCharacters(text) : '';
    if (wide !== '' && (letters || /[\p{Z}\p{C}\p{N}]/u.test(wide))) decline();
    this.#compiled.lastIndex = from;
    return this.#compiled.exec(text);
  }

  /** Searches again from the same start, for a match that leaves fewer characters. */
  #hasLonger({ 0: matched, index, input }: RegExpExecArray): boolean {
    const left = [...input.slice(index + matched.length)].length;
    if (left === 0) return false;
    const longer = new RegExp(`(?:${this.#compiled.source})(?!.{${left}})`, this.#compiled.flags.replace('g', 'y'));
    longer.lastIndex = index;
    return longer.test(input);
  }
}

const compiled = new Map<string, Regex>();

export function regexFor(call: Call, pattern: string, options: RegexOptions): Regex {
  const key = `${options.syntax} ${options.ignoresCase} ${options.spans} ${pattern}`;
  const regex = compiled.get(key) ?? new Regex(pattern, options);
  compiled.set(key, regex);
  regex.checkLocale(call);
  return regex;
}
