/** The keyval module: files of `NAME=value` lines. */

import { fail } from '../../host/diagnostics.ts';
import { readText } from '../../host/files.ts';
import { resolve } from '../../host/paths.ts';
import { NAMED_FILE, pathOf } from '../functions/files.ts';
import { type Builtin, defineMethod, moduleType } from '../interpreter/declare.ts';
import { registerInput } from '../programs/execute.ts';

/** In a value that is `known` as the user's own words, `#` starts no comment. */
function parseAssignments(text: string, known: ReadonlyMap<string, unknown> | undefined): Map<string, string> {
  const values = new Map<string, string>();
  for (const [, name = '', value = '', comment = ''] of text.matchAll(/^([^#=\n]*)=([^#\n]*)([^\n]*)/gm)) {
    const whole = (value + comment).trim();
    values.set(name.trim(), known?.has(whole) ? whole : value.trim());
  }
  return values;
}

export const keyvalBuiltins: readonly Builtin[] = [
  defineMethod(
    moduleType('keyval'),
    'load',
    {
      effect: 'probe',
      summary:
        'Reads a file of `NAME=value` lines into a dictionary. A string is relative to the top source directory.',
      positional: { file: NAMED_FILE },
    },
    (_module, { file }, context) => {
      const { run } = context;
      const path = typeof file === 'string' ? resolve(run.request.sourceDir, file) : pathOf(run, file);
      const text = readText(path) ?? fail(`there is no file ${path} to load`);
      if (!context.guessing) registerInput(run, path);
      context.because('file', path);
      return parseAssignments(text, run.request.wordLists);
    },
  ),
];
