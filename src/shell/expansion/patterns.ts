/** The shell's patterns. In their text, a backslash makes the next character plain. */
import { escapeRegExp } from '../../host/text.ts';
import { pathFrom } from '../paths.ts';
import type { StagedFiles } from '../staged-files.ts';

/** As in the C locale, which is the only one that dash knows. */
const CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: '0-9A-Za-z',
    alpha: 'A-Za-z',
    blank: ' \\t',
    cntrl: '\\0-\\x1f\\x7f',
    digit: '0-9',
    graph: '!-~',
    lower: 'a-z',
    print: ' -~',
    punct: '!-\\/:-@\\[-`\\{-~',
    space: ' \\t-\\r',
    upper: 'A-Z',
    xdigit: '0-9A-Fa-f',
  }),
);

const SPECIAL = /[*?[\\]/;

export const quotePattern = (text: string): string => text.replace(/[*?[\]\\!^:-]/g, '\\$&');
const unquotePattern = (pattern: string): string => pattern.replace(/\\(.)/gs, '$1');
const codeOf = (character: string): number => character.codePointAt(0) ?? 0;
const inClass = (character: string): string => `\\u{${codeOf(character).toString(16)}}`;

/** The bracket expression that starts at `start`, if it is closed. */
function readBracket(characters: readonly string[], start: number): { source: string; end: number } | undefined {
  let at = start + 1;
  const negated = characters[at] === '!';
  if (negated) at++;
  const next = (): string => {
    if (characters[at] === '\\' && at + 1 < characters.length) at++;
    return characters[at++] ?? '';
  };
  let members = '';
  for (const first = at; at < characters.length; ) {
    if (characters[at] === ']' && at > first) return { source: `[${negated ? '^' : ''}${members}]`, end: at };
    const [written = '', name = ''] = /^\[:(\w+):\]/.exec(characters.slice(at, at + 10).join('')) ?? [];
    const named = CLASSES.get(name);
    if (named) {
      members += named;
      at += written.length;
      continue;
    }
    const low = next();
    if (characters[at] !== '-' || (characters[at + 1] ?? ']') === ']') {
      members += inClass(low);
      continue;
    }
    at++;
    const high = next();
    if (codeOf(low) <= codeOf(high)) members += `${inClass(low)}-${inClass(high)}`;
  }
  return undefined;
}

/** One piece of a regular expression for each character or wildcard. */
function translate(pattern: string): string[] {
  const characters = [...pattern];
  const pieces: string[] = [];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at] ?? '';
    const bracket = character === '[' ? readBracket(characters, at) : undefined;
    if (bracket) {
      pieces.push(bracket.source);
      at = bracket.end;
    } else if (character === '*') {
      if (pieces.at(-1) !== '.*') pieces.push('.*');
    } else if (character === '?') pieces.push('.');
    else pieces.push(escapeRegExp(character === '\\' ? (characters[++at] ?? '\\') : character));
  }
  return pieces;
}

type Operator = '#' | '##' | '%' | '%%';

/** For a suffix, the group is what stays. */
function sourceFor(pieces: readonly string[], use: Operator | 'whole'): string {
  const greedy = pieces.join('');
  switch (use) {
    case 'whole':
      return `^${greedy}$`;
    case '#':
      return `^${pieces.map((piece) => (piece === '.*' ? '.*?' : piece)).join('')}`;
    case '##':
      return `^${greedy}`;
    case '%':
      return `^(.*)${greedy}$`;
    case '%%':
      // Where the pattern starts with a star, only the start of the text can be the place.
      return pieces[0] === '.*' ? `^()${greedy}$` : `^(.*?)${greedy}$`;
  }
}

const MOST_EXPRESSIONS = 4096;
const expressions = new Map<string, RegExp>();

function expressionOf(pattern: string, use: Operator | 'whole' = 'whole'): RegExp {
  const key = `${use} ${pattern}`;
  let expression = expressions.get(key);
  if (!expression) {
    if (expressions.size >= MOST_EXPRESSIONS) expressions.clear();
    expression = new RegExp(sourceFor(translate(pattern), use), 'su');
    expressions.set(key, expression);
  }
  return expression;
}

export function matches(pattern: string, text: string): boolean {
  // A script's list of flags has hundreds of patterns, and nearly all differ from the word before their first wildcard.
  const special = pattern.search(SPECIAL);
  if (special < 0) return pattern === text;
  if (!text.startsWith(pattern.slice(0, special))) return false;
  return (special === pattern.length - 1 && pattern.endsWith('*')) || expressionOf(pattern).test(text);
}

/** `${text#pattern}` and its kin. */
export function removeAffix(text: string, pattern: string, operator: Operator): string {
  const match = expressionOf(pattern, operator).exec(text);
  if (!match) return text;
  return match[1] ?? text.slice(match[0].length);
}

const hasWildcard = (pattern: string): boolean =>
  /[*?[]/.test(pattern) && translate(pattern).some((piece) => /^[.[]/.test(piece));

const inByteOrder = (first: string, second: string): number => Buffer.compare(Buffer.from(first), Buffer.from(second));

/** The paths that a pattern names. None if it has no wildcard. */
export function expandPathname(pattern: string, cwd: string, files: StagedFiles): string[] {
  const parts = pattern.split(/\\?\//);
  if (!parts.some(hasWildcard)) return [];
  let paths = [''];
  for (const [index, part] of parts.entries()) {
    const slash = index < parts.length - 1 ? '/' : '';
    const isWild = hasWildcard(part);
    const takesDots = /^\\?\./.test(part);
    paths = paths.flatMap((directory) => {
      if (!isWild) return directory + unquotePattern(part) + slash;
      const listed = files.list(pathFrom(cwd, directory || '.'));
      const names = listed ? ['.', '..', ...listed] : [];
      const found = names.filter((name) => (takesDots || !name.startsWith('.')) && matches(part, name));
      return found.map((name) => directory + name + slash);
    });
  }
  const isListed = hasWildcard(parts.at(-1) ?? '');
  return paths.filter((path) => isListed || files.linkStatus(pathFrom(cwd, path))).sort(inByteOrder);
}
