/** Most words of a script are plain text or one quoted variable. They are expanded without being parsed or waited for. */
import type { Word } from 'unbash';
import type { Shell } from '../shell.ts';
import { requireParameter } from './parameters.ts';

const PLAIN = /^(?:[^\\~"'$`*?[{(]*|\[)$/;
const QUOTED_TEXT = /^(?:"[^"\\$`]*"|'[^']*')$/;
const QUOTED_PARAMETER = /^"\$(?:[A-Za-z_]\w*|\d)"$/;

/** The one field of such a word, and nothing for any other. */
export function simpleValue(shell: Shell, { text }: Word): string | undefined {
  if (PLAIN.test(text)) return text;
  if (QUOTED_TEXT.test(text)) return text.slice(1, -1);
  return QUOTED_PARAMETER.test(text) ? requireParameter(shell, text.slice(2, -1)) : undefined;
}
