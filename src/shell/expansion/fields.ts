/** Collects the pieces of one word as they are expanded, and makes fields, a text or a pattern of them. */
import { escapeRegExp } from '../../host/text.ts';
import { quotePattern } from './patterns.ts';

/**
 * - `quoted`: plain text, which makes a field even if it is empty
 * - `literal`: unquoted text of the word itself, whose wildcards count
 * - `expanded`: the unquoted result of an expansion, which is also split
 * - `break`: the place between two parameters of `$@`; its text joins them where there are no fields
 */
export type PieceKind = 'quoted' | 'literal' | 'expanded' | 'break';

export interface Piece {
  readonly kind: PieceKind;
  readonly text: string;
}

export const DEFAULT_SEPARATORS = ' \t\n';

export function textOf(pieces: readonly Piece[]): string {
  let text = '';
  for (const piece of pieces) text += piece.text;
  return text;
}

export function patternOf(pieces: readonly Piece[]): string {
  let pattern = '';
  for (const { kind, text } of pieces) pattern += kind === 'quoted' ? quotePattern(text) : text;
  return pattern;
}

export const mayHaveWildcard = (field: readonly Piece[]): boolean =>
  field.some(({ kind, text }) => kind !== 'quoted' && /[*?[]/.test(text));

const splitters = new Map<string, RegExp>();

/** Matches a run of IFS white space, or one other character of IFS, and captures it. */
function splitterFor(separators: string): RegExp {
  let splitter = splitters.get(separators);
  if (!splitter) {
    const blanks = [...separators].filter((character) => DEFAULT_SEPARATORS.includes(character));
    const others = [...separators].filter((character) => !blanks.includes(character)).map(escapeRegExp);
    splitter = new RegExp(`(${[`[${blanks.join('')}]+`, ...others].join('|')})`, 'u');
    splitters.set(separators, splitter);
  }
  return splitter;
}

export function splitFields(pieces: readonly Piece[], separators: string): Piece[][] {
  const fields: Piece[][] = [];
  let field: Piece[] = [];
  // White space and the separator that follows it end one field, not two.
  let endedByBlank = false;
  const end = (): void => {
    fields.push(field);
    field = [];
  };
  let previous: PieceKind | undefined;
  for (const piece of pieces) {
    // dash splits each expansion by itself. The parameters of `$@` are one, with white space between them.
    if (piece.kind !== 'break' && previous !== 'break') endedByBlank = false;
    previous = piece.kind;
    if (piece.kind === 'break') {
      if (field.length === 0) continue;
      end();
      endedByBlank = true;
    } else if (piece.kind !== 'expanded') field.push(piece);
    else {
      const parts = piece.text.split(splitterFor(separators));
      for (let index = 0; index < parts.length; index++) {
        const text = parts[index] ?? '';
        if (index % 2 === 0) {
          if (text !== '') field.push({ kind: 'expanded', text });
        } else if (!DEFAULT_SEPARATORS.includes(text.charAt(0))) {
          if (field.length > 0 || !endedByBlank) end();
          endedByBlank = false;
        } else if (field.length > 0) {
          end();
          endedByBlank = true;
        }
      }
    }
  }
  if (field.length > 0) end();
  return fields;
}
