/** What a file descriptor leads to. The commands of a pipeline run one after the other, so a pipe is a buffer. */
import type { CauseId } from '../graph/causes.ts';

export interface Input {
  readonly kind: 'input';
  /** What has not been read. */
  text: string;
  /** What it was read from, if that is a file. */
  file: { readonly path: string; readonly content: string; readonly modified: number | undefined } | undefined;
  readonly causes: readonly CauseId[];
}

export interface Pipe {
  readonly kind: 'pipe';
  text: string;
  writes: number;
  readonly causes: CauseId[];
}

export interface OutputFile {
  readonly kind: 'file';
  readonly path: string;
  /** All that has gone through it. Absent for one that appends, whose place in the file does not depend on that. */
  written: string | undefined;
}

export type Stream = Input | Pipe | OutputFile | { readonly kind: 'null' } | { readonly kind: 'stdout' | 'stderr' };

/** By number. A closed one is absent. */
export type Descriptors = readonly (Stream | undefined)[];

export const NULL_STREAM: Stream = { kind: 'null' };

export const newPipe = (): Pipe => ({ kind: 'pipe', text: '', writes: 0, causes: [] });

export function inputOf(text: string, causes: readonly CauseId[], file?: Input['file']): Input {
  return { kind: 'input', text, file, causes };
}

/** Shares nothing that can change with the original. Descriptors that shared a stream still do. */
export function copyStreams(descriptors: Descriptors): Descriptors {
  if (descriptors.every((stream) => stream?.kind !== 'input' && stream?.kind !== 'file')) return descriptors;
  const copies = descriptors.map((stream) => stream && { ...stream });
  return descriptors.map((stream) => copies[descriptors.indexOf(stream)]);
}

export function withStream(descriptors: Descriptors, number: number, stream: Stream | undefined): Descriptors {
  const copy = descriptors.slice();
  copy[number] = stream;
  return copy;
}
