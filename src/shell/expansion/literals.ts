/** The text of a word between its expansions: backslashes and tildes. */
import type { Shell } from '../shell.ts';
import { refuse } from '../source.ts';
import type { Piece } from './fields.ts';

/**
 * Where a part of a word stands.
 * - `word`: unquoted
 * - `assignment`: likewise, but a tilde also counts after a colon
 * - `operand`: the unquoted word of `${name:-word}`, which is split as a whole
 * - `assigned operand`: likewise, in an assignment
 * - `quoted`: in double quotes
 * - `quoted operand`: the word of `"${name:-word}"`
 * - `document`: in a here-document
 */
export type Context = Unquoted | Quoted;
export type Unquoted = 'word' | 'assignment' | 'operand' | 'assigned operand';
type Quoted = 'quoted' | 'quoted operand' | 'document';

/** Whether a text is at the start and at the end of its word. */
export interface Edges {
  readonly starts: boolean;
  readonly ends: boolean;
}

const NEEDS_EXPANSION = /[\\~]/;

const ESCAPES: Readonly<Record<Quoted, RegExp>> = {
  quoted: /\\\n|\\([$`\\"])/g,
  'quoted operand': /\\\n|\\([$`\\"}])/g,
  document: /\\\n|\\([$`\\])/g,
};

export const isQuoted = (context: Context): context is Quoted =>
  context === 'quoted' || context === 'quoted operand' || context === 'document';

export function operandContext(context: Context): Context {
  if (isQuoted(context)) return 'quoted operand';
  return context === 'assignment' || context === 'assigned operand' ? 'assigned operand' : 'operand';
}

/** Takes out the tabs at the start of each line but the first, for `<<-`. A continued line keeps its own. */
export const withoutTabs = (text: string): string => text.replace(/(\\.)|(\n)\t+/gs, '$1$2');

/** The commands between backticks. */
export const backtickText = (written: string, context: Context): string =>
  written.slice(1, -1).replace(isQuoted(context) ? ESCAPES.quoted : ESCAPES.document, '$1');

function homeOf(shell: Shell, prefix: string): string | undefined {
  if (prefix !== '~') refuse(`${prefix} asks for another user's home directory`, shell.place);
  return shell.valueOf('HOME');
}

function addUnquoted(shell: Shell, written: string, context: Unquoted, edges: Edges, pieces: Piece[]): void {
  const kind = context === 'word' || context === 'assignment' ? 'literal' : 'expanded';
  if (!NEEDS_EXPANSION.test(written)) {
    if (written !== '') pieces.push({ kind, text: written });
    return;
  }
  const text = written.replace(/\\\n|(\\.)/g, '$1');
  const takesColons = context === 'assignment' || context === 'assigned operand';
  for (const { 0: token, index } of text.matchAll(/\\.|~[\w.-]*|[^\\~]+|./gsu)) {
    const after = text.charAt(index + token.length);
    const mayStart = index === 0 ? edges.starts : takesColons && text.charAt(index - 1) === ':';
    const mayEnd = after === '' ? edges.ends : after === '/' || (after === ':' && takesColons);
    const home = token.startsWith('~') && mayStart && mayEnd ? homeOf(shell, token) : undefined;
    if (home === '') continue;
    if (home !== undefined) pieces.push({ kind: 'quoted', text: home });
    else if (token.length > 1 && token.startsWith('\\')) pieces.push({ kind: 'quoted', text: token.slice(1) });
    else pieces.push({ kind, text: token });
  }
}

export function addLiteral(shell: Shell, text: string, context: Context, edges: Edges, pieces: Piece[]): void {
  const hasBackslash = text.includes('\\');
  if (hasBackslash && /(?<!\\)\$\\\n(?![\s"'])/.test(text))
    refuse('this line is continued just after a $', shell.place);
  if (!isQuoted(context)) addUnquoted(shell, text, context, edges, pieces);
  else pieces.push({ kind: 'quoted', text: hasBackslash ? text.replace(ESCAPES[context], '$1') : text });
}
