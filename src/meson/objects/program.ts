/** The methods of a program that `find_program()` returns. */

import type { Program } from '../../graph/commands.ts';
import { fail } from '../../host/diagnostics.ts';
import { readShebang } from '../../host/shebang.ts';
import type { RunResult } from '../../probe/types.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { askStandIns } from '../programs/execute.ts';

export interface ProgramValue extends Program {
  /** For a script that overrides a program: the version of the project that it belongs to. */
  readonly knownVersion?: string;
  readonly versionArgument?: string | undefined;
}

export const PROGRAM = t.object<ProgramValue>('program');

export async function askVersion(context: Context, program: ProgramValue): Promise<RunResult & { command: string[] }> {
  const { buildDir: cwd, env } = context.run.session;
  const command = [...program.command, program.versionArgument ?? '--version'];
  // What a script prints may depend on any file, so only a known binary's answer is kept for later runs.
  const cacheable = program.command.length === 1 && !readShebang(program.path);
  const result =
    (await askStandIns(context, { command, cwd, env })) ??
    (await context.probes.runHelper(cacheable ? { command, inputs: {} } : { command, cwd }));
  return { ...result, command };
}

/** Nothing when the program does not tell. */
export async function versionOf(context: Context, program: ProgramValue): Promise<string | undefined> {
  if (program.knownVersion !== undefined) return program.knownVersion;
  const { status, stdout, stderr } = await askVersion(context, program);
  const text = stdout.trim() || stderr;
  return status === 0 ? (/\d+(\.\d+)+/.exec(text) ?? /\d[\d.]+/.exec(text))?.[0] : undefined;
}

function present(program: ProgramValue, what: string): ProgramValue {
  if (program.found) return program;
  return fail(`the program "${program.name}" was not found, so it has no ${what}`, { remedy: 'Check found() first.' });
}

export const programBuiltins: readonly Builtin[] = [
  defineMethod(PROGRAM, 'found', { effect: 'none', summary: 'Whether it was found.' }, (self) => self.found),
  defineMethod(
    PROGRAM,
    'full_path',
    { effect: 'none', since: '0.55.0', summary: 'The path of the program or script.' },
    (self) => present(self, 'path').path,
  ),
  defineMethod(
    PROGRAM,
    'path',
    { effect: 'none', deprecated: '0.55.0', summary: 'The old name of `full_path()`.' },
    (self) => present(self, 'path').path,
  ),
  defineMethod(
    PROGRAM,
    'cmd_array',
    { effect: 'none', since: '1.10.0', summary: 'The words that start it, with its interpreter.' },
    (self) => present(self, 'command').command,
  ),
  defineMethod(
    PROGRAM,
    'version',
    { effect: 'probe', since: '0.62.0', summary: 'The version that it prints, or `unknown`.' },
    async (self, _args, context) => (await versionOf(context, present(self, 'version'))) ?? 'unknown',
  ),
];
