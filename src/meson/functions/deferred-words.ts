/** The commands of tests and install scripts, which run after the build. */

import type { CommandWord, Program } from '../../graph/commands.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import type { BothLibraries } from '../../graph/targets.ts';
import type { DeferredWord } from '../../graph/tests.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { pathOf } from './files.ts';
import { findProgram } from './find-program.ts';

export function programWords(program: Program): readonly string[] {
  if (program.found) return program.command;
  return fail(`the program "${program.name}" was not found, so it cannot be run`, { remedy: 'Check found() first.' });
}

/** The words of a command that runs after the build: files become absolute, and targets stay references. */
export function deferredWords(context: Context, value: CommandWord | BothLibraries): readonly DeferredWord[] {
  if (typeof value === 'string') return [value];
  const word = chooseLibrary(value);
  switch (word.type) {
    case 'file':
      return [pathOf(context.run, word)];
    case 'program':
      return programWords(word);
    case 'custom_target_index':
      return [{ target: word.target.id, output: word.output }];
    default:
      return [{ target: word.id }];
  }
}

/** A script is looked up as a program is, which finds its interpreter. */
export async function runnableWords(context: Context, value: CommandWord): Promise<readonly DeferredWord[]> {
  if (typeof value !== 'string' && value.type !== 'file') return deferredWords(context, value);
  return deferredWords(context, await findProgram(context, [value], { required: true }));
}
