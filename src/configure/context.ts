/** What every step of the configure stage works from. */

import { isFile } from '../host/files.ts';
import { resolve } from '../host/paths.ts';
import type { Session } from '../host/session.ts';
import { splitWords } from '../host/shell-words.ts';
import { anchorCommand } from '../host/working-directory.ts';
import type { Probes } from '../probe/types.ts';
import type { Settings } from './flags/settings.ts';
import type { Tree } from './tree.ts';

export interface StageContext {
  readonly tree: Tree;
  readonly settings: Settings;
  readonly session: Session;
  /** Relative paths on the command line start here. */
  readonly cwd: string;
}

/** The words of a command that a flag or variable gives. The path of a program is one word, whatever it holds. */
export function commandOf(text: string, cwd: string): string[] {
  const isPath = (word: string): boolean => /[\\/]/.test(word);
  const [program, ...rest] = isPath(text) && isFile(resolve(cwd, text)) ? [text] : splitWords(text);
  return program === undefined ? [] : [isPath(program) ? resolve(cwd, program) : program, ...anchorCommand(rest, cwd)];
}

/**
 * Starts a step's probes now, at low priority, and returns the step. Probes are remembered, so the step then finds
 * its answers waiting, and still asks for them in an order that does not depend on timing.
 */
export function startEarly<T>(probes: Probes, step: (probes: Probes) => Promise<T>, when?: 'last'): () => Promise<T> {
  // The real run reports any fault.
  void step(probes.background(when)).catch(() => undefined);
  let result: Promise<T> | undefined;
  return () => {
    result ??= step(probes);
    return result;
  };
}
