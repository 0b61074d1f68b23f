/** Text for people: colours, the progress line, and the one printer of diagnostics. */

import { asPlainText } from '../host/ci-commands.ts';
import type { Diagnostic, Place } from '../host/diagnostics.ts';
import { readBytes } from '../host/files.ts';
import { isInside, relative } from '../host/paths.ts';
import type { Reporter } from '../host/session.ts';
import { writeTo } from '../host/standard-streams.ts';
import { decodeText } from '../host/text.ts';
import { callersDirectory } from '../host/working-directory.ts';

const PROGRESS_INTERVAL_MS = 50;
const EXCERPT_WIDTH = 120;

export const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== 'dumb';

export function wantsColour(): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : isTerminal(process.stdout) && isTerminal(process.stderr);
}

const painter =
  (on: number, off: number) =>
  (text: string): string =>
    wantsColour() ? `\x1b[${on}m${text}\x1b[${off}m` : text;

export const style = {
  bold: painter(1, 22),
  dim: painter(2, 22),
  red: painter(31, 39),
  green: painter(32, 39),
  yellow: painter(33, 39),
  cyan: painter(36, 39),
};

let progress: NodeJS.WriteStream | undefined;

function clearProgress(): void {
  if (progress) writeTo(progress, '\r\x1b[K');
  progress = undefined;
}

/** Replaces the progress line of a terminal. */
export function showProgress(stream: NodeJS.WriteStream, text: string): void {
  progress = stream;
  writeTo(stream, `\r\x1b[K${asPlainText(text).slice(0, (stream.columns || 80) - 1)}`);
}

/** Unlike any other line, this one may be a command to a CI service. */
export function writeVerbatim(stream: NodeJS.WriteStream, line: string): void {
  clearProgress();
  writeTo(stream, `${line}\n`);
}

function writeLine(stream: NodeJS.WriteStream, text: string): void {
  writeVerbatim(stream, asPlainText(text));
}

export function print(text = ''): void {
  writeLine(process.stdout, text);
}

export function printError(text = ''): void {
  writeLine(process.stderr, text);
}

function formatPlace({ file, line, column }: Place): string {
  const cwd = callersDirectory();
  const nearby = relative(cwd, file);
  const shown = isInside(cwd, file) || nearby.length < file.length ? nearby : file;
  return `${shown}:${line}${column === undefined ? '' : `:${column}`}`;
}

function lineAt({ file, line }: Place): string | undefined {
  try {
    const bytes = readBytes(file);
    return bytes && decodeText(bytes, file).split('\n', line)[line - 1];
  } catch {
    // The file's encoding may be the very fault that is being reported.
    return undefined;
  }
}

/** The line, with its range underlined. A long line is cut to the part around the range. */
function excerpt(place: Place): string[] {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a file's own escape codes must not reach the terminal
  const whole = lineAt(place)?.replace(/[\x00-\x1f\x7f-\x9f]/g, ' ');
  if (!whole?.trim()) return [];
  const { column, endColumn, endLine = place.line } = place;
  const start = (column ?? 1) - 1;
  const skipped = start > EXCERPT_WIDTH - 20 ? start - 40 : 0;
  const text = whole.slice(skipped, skipped + EXCERPT_WIDTH).trimEnd();
  const number = String(place.line);
  const source = `  ${style.dim(`${number} |`)} ${text}`;
  if (column === undefined) return [source];
  const end = endLine > place.line ? whole.length : (endColumn ?? column + 1) - 1;
  const marks = '^'.repeat(Math.max(1, Math.min(end - skipped, text.length) - (start - skipped)));
  return [source, `  ${style.dim(`${' '.repeat(number.length)} |`)} ${' '.repeat(start - skipped)}${style.red(marks)}`];
}

const indent = (text: string): string => text.replace(/^(?=.)/gm, '  ');

export function formatDiagnostic(diagnostic: Diagnostic, severity: 'error' | 'warning' = 'error'): string {
  const { message, place, notes = [], remedy } = diagnostic;
  const label = style.bold((severity === 'error' ? style.red : style.yellow)(`${severity}:`));
  return [
    `${place ? `${style.bold(formatPlace(place))}: ` : ''}${label} ${message}`,
    ...(place && severity === 'error' ? excerpt(place) : []),
    ...notes.map((note) => indent(`${note.place ? `${formatPlace(note.place)}: ` : ''}${note.message.trimEnd()}`)),
    ...(remedy ? [indent(style.cyan(remedy))] : []),
  ].join('\n');
}

/** Steps of progress share one line on a terminal, and get a plain line each elsewhere. */
export function terminalReporter(stream: NodeJS.WriteStream): Reporter {
  let steps = 0;
  let shownAt = 0;
  return {
    line: (text) => writeLine(stream, text),
    paint: (name, text) => style[name](text),
    warning: (diagnostic) => printError(formatDiagnostic(diagnostic, 'warning')),
    status(text) {
      if (!isTerminal(stream)) return writeLine(stream, text);
      steps++;
      if (progress && Date.now() - shownAt < PROGRESS_INTERVAL_MS) return;
      shownAt = Date.now();
      showProgress(stream, `[${steps}] ${text.replace(/\s+/g, ' ')}`);
    },
  };
}
