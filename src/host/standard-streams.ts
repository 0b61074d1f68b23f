/** Writing to standard output and standard error, and learning whether it all arrived. */
import { fstatSync, writeFileSync } from 'node:fs';
import { type Diagnostic, diagnosticOf, naming, systemErrorCode } from './diagnostics.ts';

type Stream = typeof process.stdout | typeof process.stderr;

const kinds = new Map<NodeJS.WriteStream, 'file' | 'channel'>();
let failure: unknown;
let isTold = false;

function noteFailure(stream: NodeJS.WriteStream, error: unknown): void {
  // A reader such as `head` may leave early. The work still runs to its end.
  if (['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED'].includes((error as NodeJS.ErrnoException).code ?? '')) return;
  if (systemErrorCode(error))
    failure ??= naming(error, stream === process.stdout ? 'to standard output' : 'to standard error');
}

/** Whether it leads to a file or a device that can be full, and not to a pipe or a terminal. */
export function leadsToFile(stream: NodeJS.WriteStream): boolean {
  if (!kinds.has(stream)) {
    const status = fstatSync((stream as Stream).fd);
    kinds.set(stream, stream.isTTY || status.isFIFO() || status.isSocket() ? 'channel' : 'file');
    stream.on('error', (error) => noteFailure(stream, error));
  }
  return kinds.get(stream) === 'file';
}

/** A failure is kept for `takeOutputFailure`. */
export function writeTo(stream: NodeJS.WriteStream, content: string | Uint8Array): void {
  if (!leadsToFile(stream)) return void stream.write(content);
  try {
    // The stream itself would drop the rest of a short write without a word.
    writeFileSync((stream as Stream).fd, content);
  } catch (error) {
    noteFailure(stream, error);
  }
}

/** The first write that failed. The caller reports it, so it is given out once. */
export function takeOutputFailure(): Diagnostic | undefined {
  if (isTold || !failure) return undefined;
  isTold = true;
  return diagnosticOf(failure);
}

/** Waits until what was written has left this process. */
export async function flushOutput(): Promise<void> {
  for (const [stream, kind] of kinds) {
    if (kind === 'file') continue;
    await new Promise<void>((resume) =>
      stream.write('', (error) => {
        if (error) noteFailure(stream, error);
        resume();
      }),
    );
  }
}
