import type { File } from '../../graph/files.ts';
import type { Context, Run } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { placed } from '../interpreter/expressions.ts';
import { t } from '../interpreter/types.ts';
import { PROGRAM, type ProgramValue } from '../objects/program.ts';
import { askStandIns, checkSuccess, startCommand } from '../programs/execute.ts';
import { scriptVariables } from '../state.ts';
import { FILE } from './files.ts';
import { findProgram } from './find-program.ts';
import { commandWords } from './run-command.ts';

interface Script {
  readonly command: readonly string[];
  readonly context: Context;
}

const postconfScripts = (): Script[] => [];

/** Runs the scripts of `meson.add_postconf_script()`, once the build files are written. */
export async function runPostconfScripts(run: Run): Promise<void> {
  const { buildDir: cwd, env, reporter } = run.session;
  for (const { command, context } of run.state.get(postconfScripts)) {
    const call = { command, cwd, env: { ...env, ...scriptVariables(run) } };
    try {
      const output = (await askStandIns(context, call)) ?? (await startCommand(context, call));
      checkSuccess('a postconf script', command, output);
      const said = (output.stdout + output.stderr).trimEnd();
      if (said) reporter.line(said);
    } catch (error) {
      throw placed(error, context.place);
    }
  }
}

const MESON = t.object('meson');
const WORD = t.or(t.str, FILE, PROGRAM);
const SCRIPT = { effect: 'state', positional: { script: WORD }, rest: WORD } as const;

type Word = string | File | ProgramValue;

async function scriptCommand(context: Context, script: Word, words: readonly Word[]): Promise<string[]> {
  const isProgram = (word: Word): word is ProgramValue => typeof word !== 'string' && word.type === 'program';
  if ([script, ...words].some((word) => typeof word !== 'string'))
    context.newIn('0.55.0', 'an object in the command of a script');
  const program = isProgram(script) ? script : await findProgram(context, [script], { required: true });
  return commandWords(context, [
    program,
    ...words.flatMap<Word>((word) => (isProgram(word) && word.found ? word.command : [word])),
  ]);
}

export const scriptBuiltins: readonly Builtin[] = [
  defineMethod(
    MESON,
    'add_postconf_script',
    { ...SCRIPT, summary: 'Runs a program in the build directory, after the build files are written.' },
    async (_meson, { script, rest }, context) => {
      context.run.state.get(postconfScripts).push({ command: await scriptCommand(context, script, rest), context });
    },
  ),
  defineMethod(
    MESON,
    'add_dist_script',
    {
      ...SCRIPT,
      since: '0.48.0',
      summary: 'Checks that the script exists. It never runs: there is no `dist` command.',
    },
    async (_meson, { script, rest }, context) => void (await scriptCommand(context, script, rest)),
  ),
];
