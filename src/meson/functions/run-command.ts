import type { Program } from '../../graph/commands.ts';
import { fail } from '../../host/diagnostics.ts';
import { basename } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { COMPILER } from '../compiler/compiler.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, type TypeOf, t } from '../interpreter/types.ts';
import type { MesonObject } from '../interpreter/values.ts';
import { ENVIRONMENT, toEnvironment } from '../objects/environment.ts';
import { PROGRAM } from '../objects/program.ts';
import { checkSuccess, execute } from '../programs/execute.ts';
import { notesOnUnusable, searchProgram } from '../programs/search.ts';
import { isUtility } from '../programs/utilities.ts';
import type { CommandOutput } from '../request.ts';
import { EXECUTABLE } from '../targets/types.ts';
import { FILE, pathOf } from './files.ts';

/** A word of a command that runs while configuring. An executable is accepted only to be refused with a reason. */
export const CONFIGURE_WORD = t.or(t.str, FILE, PROGRAM, COMPILER, EXECUTABLE);
type Word = TypeOf<typeof CONFIGURE_WORD>;

function present(context: Context, program: Program): Program {
  if (program.found) return program;
  const { name } = program;
  return fail(`the program "${name}" was not found or is not executable`, {
    notes: notesOnUnusable(context, name),
    requirement: basename(name) === name ? { kind: 'program', name } : undefined,
  });
}

function textOf(context: Context, word: Word): string {
  if (typeof word === 'string') return word;
  switch (word.type) {
    case 'file':
      return pathOf(context.run, word);
    case 'program':
      return present(context, word).path;
    case 'compiler':
      return word.compiler.path;
    case 'executable':
      return fail(`the program "${word.name}" is compiled by this build, so it cannot be used while configuring`, {
        remedy: 'Run it from custom_target().',
      });
  }
}

function startOf(context: Context, word: Word): readonly string[] {
  if (typeof word !== 'string' && word.type === 'program') return present(context, word).command;
  if (typeof word !== 'string' && word.type === 'compiler')
    return [word.compiler.path, ...word.compiler.command.slice(1)];
  const name = textOf(context, word);
  const program = searchProgram(context, name, [context.sourceDir]);
  return !program.found && isUtility(name) ? [name] : present(context, program).command;
}

/** The first word is looked for as a program; files become absolute paths. */
export function commandWords(context: Context, [first, ...rest]: readonly Word[]): string[] {
  if (first === undefined) fail('the command is empty');
  return [...startOf(context, first), ...rest.map((word) => textOf(context, word))];
}

interface RunResult extends MesonObject, CommandOutput {
  readonly type: 'run_result';
}

const RESULT = t.object<RunResult>('run_result');

export const runCommandBuiltins: readonly Builtin[] = [
  defineFunction(
    'run_command',
    {
      effect: 'state',
      summary: 'Runs a command now, in the current source directory.',
      rest: CONFIGURE_WORD,
      restAtLeast: 1,
      keywords: {
        capture: kw(t.bool, { default: true, since: '0.47.0' }),
        check: kw(t.bool, { default: false, since: '0.47.0' }),
        env: kw(ENVIRONMENT, { since: '0.50.0' }),
      },
    },
    async ({ rest, capture, check, env }, context): Promise<RunResult> => {
      const command = commandWords(context, rest);
      const output = await execute(context, command, context.sourceDir, toEnvironment(env));
      if (check) checkSuccess('the command', command, output);
      const name = joinWords(command);
      context.lookedUp(
        `Command ${name}`,
        { kind: 'command', name, found: output.status === 0, value: String(output.status) },
        output.stderr.trim() || (output.status !== 0 && output.stdout.trim()) || undefined,
      );
      return { type: 'run_result', ...output, stdout: capture ? output.stdout : '' };
    },
  ),
  defineMethod(RESULT, 'returncode', { effect: 'none', summary: 'Its exit status.' }, (self) => self.status),
  defineMethod(RESULT, 'stdout', { effect: 'none', summary: 'What it printed.' }, (self) => self.stdout),
  defineMethod(RESULT, 'stderr', { effect: 'none', summary: 'What it printed as errors.' }, (self) => self.stderr),
];
