import type { File } from '../../graph/files.ts';
import { toFile } from '../functions/files.ts';
import type { Context } from '../interpreter/context.ts';

/** Turns each string into the file that it names, and leaves the rest as it is. */
export function toSources<T extends object>(
  context: Context,
  values: readonly (string | T)[],
  fileNamed: (context: Context, name: string) => File = toFile,
): (File | T)[] {
  return values.map((value) => (typeof value === 'string' ? fileNamed(context, value) : value));
}
