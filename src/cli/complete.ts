/** Answers the completion scripts: `tsconfigure complete LINE`, with the line up to the cursor. */
import { homedir } from 'node:os';
import { diagnosticOf } from '../host/diagnostics.ts';
import { splitWords } from '../host/shell-words.ts';
import type { CommandMain } from './commands.ts';
import { completeLine } from './completion/commands.ts';
import { print } from './terminal.ts';

const CURSOR = '\0';

export const main: CommandMain = async ([line = '']) => {
  try {
    // The mark makes a word of its own after a space, and otherwise ends the last one.
    const [, ...words] = splitWords(line + CURSOR);
    const current = (words.pop() ?? '').replace(CURSOR, '');
    const expanded = words.map((word) => word.replace(/(?<=^|=)~(?=\/)/, homedir()));
    const matches = (await completeLine(expanded, current)).filter(
      ([word]) => word.startsWith(current) && !/[\t\n]/.test(word),
    );
    const unique = new Map(matches.map(([word, description = '']) => [word, description.replace(/\s+/g, ' ')]));
    if (unique.size > 0) print([...unique].map((pair) => pair.join('\t')).join('\n'));
  } catch (error) {
    // An open quote, or a directory that is not configured, leaves nothing to offer.
    if (!diagnosticOf(error)) throw error;
  }
  return 0;
};
