/** What a compiler or a linker says about itself, as with `--version`. */
import { basename } from '../../../host/paths.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import { plainEnvironment } from '../../../shell/real-programs.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import { compilerWordCount } from './compiler-command.ts';
import type { Caller } from './types.ts';
import { printedResult, programFor } from './visibility.ts';

const LINKER_NAME = /(?:^|-)ld(?:\.\w+)?$/;
const LINKER_REPORTS = ['--version', '-v', '-V', '--help', '--verbose', '-verbose'];
const COMPILER_REPORTS = ['--version', '-dumpversion', '-dumpfullversion', '-dumpmachine'];

export function isToolReport({ words }: ProgramCall): boolean {
  const [name = '', option = '', more] = words;
  if (more !== undefined) return false;
  if (LINKER_REPORTS.includes(option) && LINKER_NAME.test(basename(name))) return true;
  return COMPILER_REPORTS.includes(option) && compilerWordCount(words) === 1;
}

export async function askToolReport(call: ProgramCall, caller: Caller): Promise<Result | undefined> {
  const env = plainEnvironment(call);
  const probes = caller.probes.inEnvironment(env);
  const program = programFor(call, env);
  if (program === undefined) return undefined;
  const result = await probes.runHelper({
    command: [program, unescapeCharacters(call.words[1] ?? '')],
    // A helper's messages would otherwise be left untranslated.
    env: { LANGUAGE: env.LANGUAGE ?? '' },
    inputs: {
      variables: ['LDEMULATION', 'GNUTARGET', 'GCC_EXEC_PREFIX'],
      discovered: ({ stdout }) => /^opened script file (.+)$/m.exec(stdout)?.slice(1) ?? [],
    },
  });
  return printedResult(call, result);
}
