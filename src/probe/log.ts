import { joinWords } from '../host/shell-words.ts';
import { describeDeclined } from './shortcuts/declined.ts';
import type { ProbeRecord } from './types.ts';

const indented = (text: string): string => text.trimEnd().replace(/^(?=.)/gm, '    ');

/** Says which shortcuts were declined, but not which were taken or when, so that equal configurations have equal logs. */
export function formatLog(records: readonly ProbeRecord[]): string {
  const blocks = records.map(({ title, result, command, source, output, declined = [] }) =>
    [
      `${title}: ${result}`,
      command.length > 0 && `  command: ${joinWords(command)}`,
      ...describeDeclined(declined).map((line) => `  declined ${line}`),
      source && `  source:\n${indented(source)}`,
      output && `  output:\n${indented(output)}`,
    ]
      .filter(Boolean)
      .join('\n'),
  );
  return blocks.map((block) => `${block}\n\n`).join('');
}
