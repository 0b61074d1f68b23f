/**
 * A descriptor of a file is kept as a path. That is exact until something else changes the file while it is open, so each
 * use first checks that nothing has.
 */
import { bytesOfText } from './bytes.ts';
import type { Shell } from './shell.ts';
import { refuse } from './source.ts';
import type { StagedFiles } from './staged-files.ts';
import type { Input, OutputFile } from './streams.ts';

/** Nothing for a file that is gone, or that a stand-in has yet to make. */
export function contentOf(files: StagedFiles, path: string): string | undefined {
  const content = files.staged(path)?.content;
  return typeof content === 'object' ? content.text : (content ?? files.read(path));
}

/** A text that comes back from the disk may escape other bytes. */
export function isSameContent(first: string | undefined, second: string | undefined): boolean {
  if (first === undefined || second === undefined) return first === second;
  return first === second || bytesOfText(first).equals(bytesOfText(second));
}

export function refuseChanged(shell: Shell, path: string): never {
  return refuse(`this line uses ${path} after it was changed while open`, shell.place);
}

export function writeToFile(shell: Shell, stream: OutputFile, text: string): boolean {
  const { files } = shell.world;
  const { path, written } = stream;
  const content = contentOf(files, path);
  if (content === undefined || (written !== undefined && !isSameContent(content, written))) refuseChanged(shell, path);
  const whole = content + text;
  if (written !== undefined) stream.written = whole;
  return files.write(path, whole) || refuseChanged(shell, path);
}

/** The standard input, if it can be read. */
export function standardInput(shell: Shell): Input | undefined {
  const stream = shell.state.descriptors[0];
  if (stream?.kind !== 'input') return undefined;
  if (!stream.file) return stream;
  const { files } = shell.world;
  const { path, content, modified } = stream.file;
  const now = files.status(path)?.modified;
  // A file that is removed can still be read.
  if (now === undefined || now === modified) return stream;
  if (!isSameContent(contentOf(files, path), content)) refuseChanged(shell, path);
  stream.file = { path, content, modified: now };
  return stream;
}
