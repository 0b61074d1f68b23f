/** What a file descriptor leads to. The commands of a pipeline run one after the other, so a pipe is a buffer. */
import type { CauseId } from '../graph/causes.ts';

export interface Input {
  readonly kind: 'input';
  /** What has not been read. */
  text: string;
  readonly isFile: boolean;
  readonly causes: readonly CauseId[];
}

export interface Pipe {
  readonly kind: 'pipe';
  text: string;
  readonly causes: CauseId[];
}

export type Stream =
  | Input
  | Pipe
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'stdout' | 'stderr' };

/** By number. A closed one is absent. */
export type Descriptors = readonly (Stream | undefined)[];

export const NULL_STREAM: Stream = { kind: 'null' };

export const newPipe = (): Pipe => ({ kind: 'pipe', text: '', causes: [] });

export function inputOf(text: string, causes: readonly CauseId[], isFile = false): Input {
  return { kind: 'input', text, isFile, causes };
}

export function withStream(descriptors: Descriptors, number: number, stream: Stream | undefined): Descriptors {
  const copy = [...descriptors];
  copy[number] = stream;
  return copy;
}
