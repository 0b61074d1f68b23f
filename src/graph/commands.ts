import type { File } from './files.ts';
import type { BuildTarget, CustomTarget, CustomTargetIndex } from './targets.ts';
import type { Machine } from './toolchains.ts';

/** A program outside the build, as `find_program` returns it. */
export interface Program {
  readonly type: 'program';
  readonly name: string;
  readonly found: boolean;
  /** The words that start it, an interpreter included. Empty when it was not found. */
  readonly command: readonly string[];
  /** The program or script itself. Empty when it was not found. */
  readonly path: string;
  /** `host` only for a program that must run through the exe wrapper in a cross build. */
  readonly machine: Machine;
}

export type CommandWord = string | File | Program | BuildTarget | CustomTarget | CustomTargetIndex;
