import { joinWords } from '../host/shell-words.ts';
import type { ProbeRecord } from './types.ts';

const indented = (text: string): string => text.trimEnd().replace(/^(?=.)/gm, '    ');

/** Says nothing of batches, the cache or time, so that equal configurations have equal logs. */
export function formatLog(records: readonly ProbeRecord[]): string {
  const blocks = records.map(({ title, result, command, source, output }) =>
    [
      `${title}: ${result}`,
      command.length > 0 && `  command: ${joinWords(command)}`,
      source && `  source:\n${indented(source)}`,
      output && `  output:\n${indented(output)}`,
    ]
      .filter(Boolean)
      .join('\n'),
  );
  return blocks.map((block) => `${block}\n\n`).join('');
}
