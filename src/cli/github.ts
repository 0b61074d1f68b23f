/** GitHub Actions' workflow commands and step summary. Elsewhere these do nothing. */

import { asCommand, asPlainText } from '../host/ci-commands.ts';
import type { Diagnostic } from '../host/diagnostics.ts';
import { appendFile } from '../host/files.ts';
import { isInside, relative } from '../host/paths.ts';
import { callersDirectory } from '../host/working-directory.ts';
import { writeVerbatim } from './terminal.ts';

export const onGitHub = (): boolean => process.env.GITHUB_ACTIONS === 'true';

const percentEncode = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);

/** The whole of a diagnostic but its place. */
export function plainText({ message, notes = [], remedy }: Diagnostic): string {
  return [message, ...notes.map((note) => note.message.trimEnd()), ...(remedy ? [remedy] : [])].join('\n');
}

/** The runner reads commands from standard error too, which leaves standard output to `--json`. */
export function annotate(severity: 'error' | 'warning', diagnostic: Diagnostic): void {
  if (!onGitHub()) return;
  const { file, line, endLine = line, column, endColumn } = diagnostic.place ?? {};
  const workspace = process.env.GITHUB_WORKSPACE ?? callersDirectory();
  const properties = {
    title: 'tsconfigure',
    file: file && isInside(workspace, file) ? relative(workspace, file) : file,
    line,
    // GitHub takes columns only within one line, and counts the last one in.
    ...(endLine === line ? { col: column, endColumn: endColumn && endColumn - 1 } : { endLine }),
  };
  const pairs = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${percentEncode(String(value), /[%\r\n:,]/g)}`,
  );
  const text = `${severity} ${pairs.join(',')}::${percentEncode(plainText(diagnostic), /[%\r\n]/g)}`;
  writeVerbatim(process.stderr, asCommand(`::${asPlainText(text)}`));
}

/** Keeps any text from being read as Markdown or HTML, inside a table too. */
export function markdownText(text: string): string {
  return text
    .replace(/[\\`*_[\]<>&|#~$!@]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/\r\n?|\n/g, '<br>');
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]) => `| ${cells.map(markdownText).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

export function addStepSummary(blocks: readonly string[]): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (file && onGitHub()) appendFile(file, `${blocks.join('\n\n')}\n\n`);
}
