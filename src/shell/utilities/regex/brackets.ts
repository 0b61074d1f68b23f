/** Bracket expressions, and how far each depends on the locale. */
import { isAscii } from '../locale.ts';
import { decline } from '../signature.ts';

/** The members in the C locale, as JavaScript writes them. Escaped ASCII passes for punctuation. */
export const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '0-9A-Za-z'],
  ['alpha', 'A-Za-z'],
  ['blank', ' \\t'],
  ['cntrl', '\\x00-\\x1f\\x7f'],
  ['digit', '0-9'],
  ['graph', '!-~\\udc00-\\udc7f'],
  ['lower', 'a-z'],
  ['print', ' -~\\udc00-\\udc7f'],
  ['punct', '!-\\/:-@\\[-`\\{-~\\udc00-\\udc7f'],
  ['space', ' \\t-\\r'],
  ['upper', 'A-Z'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** What a regular expression leaves to the locale. */
export interface LocaleUse {
  /** Which characters beyond ASCII are spaces or numbers. */
  spacesAndNumbers: boolean;
  /** Which are letters, or lie between two. */
  letters: boolean;
  /** The order of ASCII itself. Within the digits, and within the letters of one case, it is taken to be fixed. */
  order: boolean;
}

const BRACKET = /\[\^?\]?(?:\[:\w*:\]|[^\]])*\]/uy;
const MEMBER = /\[:(\w*):\]|(.)-(.)|./gsu;

/** One character, as JavaScript writes it in or out of brackets. */
export function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/** The bracket expression that starts at an index. */
export function bracketAt(source: string, index: number): string {
  BRACKET.lastIndex = index;
  const bracket = BRACKET.exec(source)?.[0] ?? decline();
  return bracket === '[]' || bracket === '[^]' ? decline() : bracket;
}

function translateRange(first: string, last: string, use: LocaleUse): string {
  const ends = first + last;
  if (first > last || !isAscii(ends) || ends.includes('[')) decline();
  if (/^\d\d$/.test(ends)) use.spacesAndNumbers = true;
  else use.letters = true;
  if (!/^(?:\d\d|[a-z]{2}|[A-Z]{2})$/.test(ends)) use.order = true;
  return `${literal(first)}-${literal(last)}`;
}

function translateClass(name: string, use: LocaleUse): string {
  if (['space', 'blank', 'digit'].includes(name)) use.spacesAndNumbers = true;
  else use.letters = true;
  return CLASSES.get(name) ?? decline();
}

export function translateBracket(bracket: string, use: LocaleUse): string {
  const negation = bracket[1] === '^' ? '^' : '';
  const inside = bracket.slice(1 + negation.length, -1);
  // GNU takes `[:space:]` without its outer brackets for a mistake.
  if (/^:.+:$|\[[.=]/s.test(inside)) decline();
  let members = '';
  for (const { 0: member, 1: name, 2: first, 3: last, index } of inside.matchAll(MEMBER)) {
    const isInnerDash = member.startsWith('-') && index > 0 && index < inside.length - 1;
    if (name !== undefined) members += translateClass(name, use);
    else if (isInnerDash || inside.startsWith('[:', index)) decline();
    else if (first !== undefined && last !== undefined) members += translateRange(first, last, use);
    else members += literal(member);
  }
  return `[${negation}${members}]`;
}
