/** The summary as the text that ends a configure run. */

import type { Reporter } from '../../host/session.ts';
import type { SummaryEntry, SummarySection } from './summary.ts';

function valueLines({ items, separator }: SummaryEntry, room: number): string[] {
  if (separator === undefined) return [...items];
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.pop();
    if (last === undefined) lines.push(item);
    else if (last.length + 2 * separator.length + item.length <= room) lines.push(last + separator + item);
    else lines.push(last + separator.trimEnd(), item);
  }
  return lines;
}

/** Meson's width where it has no terminal to ask. */
const COLUMNS = 80;

export function renderSummary(
  summary: readonly SummarySection[],
  paint: Reporter['paint'] = (_style, text) => text,
): string {
  const lines: string[] = [];
  const verdict = (text: string): string =>
    text.replace(/^(YES|NO)\b/, (word) => paint(word === 'YES' ? 'green' : 'red', word));
  const widths = new Map<string, number>();
  for (const { subproject, entries } of summary)
    widths.set(
      subproject,
      entries.reduce((most, { name }) => Math.max(most, name.length), widths.get(subproject) ?? 0),
    );
  for (const [index, { subproject, heading, title, entries }] of summary.entries()) {
    const width = widths.get(subproject) ?? 0;
    if (summary[index - 1]?.subproject !== subproject) lines.push('', paint('bold', heading));
    lines.push('', ...(title ? [`  ${paint('bold', title)}`] : []));
    for (const it of entries) {
      const text = valueLines(it, COLUMNS - width - 6)
        .map(verdict)
        .join(`\n${' '.repeat(width + 6)}`);
      lines.push(`    ${it.name.padEnd(width)}: ${text}`.trimEnd());
    }
  }
  return lines.join('\n');
}
