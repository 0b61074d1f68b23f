import { readStart } from './files.ts';

/** The words of a script's `#!` line, the interpreter first; nothing for any other file. */
export function readShebang(path: string): string[] | undefined {
  return /^#![ \t]*(\S.*)/
    .exec(readStart(path, 512)?.toString() ?? '')?.[1]
    ?.trim()
    .split(/\s+/);
}
