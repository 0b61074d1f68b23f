/** Running a command while configuring. */
import { applyEnvironment, type EnvironmentChange } from '../../graph/environment.ts';
import { isAbsolutePath, isWithin } from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';
import { isFile, realPath } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { basename, resolve } from '../../host/paths.ts';
import { run as runProcess } from '../../host/process.ts';
import { readShebang } from '../../host/shebang.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Context, Run } from '../interpreter/context.ts';
import type { CommandCall, CommandOutput } from '../request.ts';
import { scriptVariables } from '../state.ts';
import { isUtility, pathsChangedBy, runUtility, withoutEnv } from './utilities.ts';

/** Configures again when this file changes, unless configuring made it. */
export function registerInput({ session }: Run, path: string): void {
  if (path.startsWith('/dev/') || !isFile(path)) return;
  if (!isWithin(session.buildDir, path) && !isWithin(session.buildDir, realPath(path))) session.inputs.register(path);
}

export async function askStandIns(context: Context, call: CommandCall): Promise<CommandOutput | undefined> {
  for (const standIn of context.run.request.standIns) {
    const output = await standIn(call, context);
    if (output) return output;
  }
  return undefined;
}

export async function startCommand(
  { run, probes }: Context,
  { command, cwd, env }: CommandCall,
): Promise<CommandOutput> {
  const title = command
    .slice(0, 2)
    .map((word) => basename(word))
    .join(' ');
  const result = await probes.changingFiles(() =>
    run.session.trace.during(title, () => runProcess(command, { cwd, env })),
  );
  // Meson too lets a script start whose `env` then misses the interpreter.
  if (result.startError || (result.obstacle && !readShebang(command[0] ?? '')))
    fail(`cannot run ${joinWords(command)}: ${result.obstacle}`);
  const unix = (text: string): string => text.replaceAll('\r\n', '\n');
  return { status: result.status, stdout: unix(result.stdout), stderr: unix(result.stderr) };
}

async function runBuiltIn({ probes }: Context, call: CommandCall): Promise<CommandOutput | undefined> {
  const paths = pathsChangedBy(call);
  return paths.length > 0 ? probes.changingFiles(() => runUtility(call), paths) : runUtility(call);
}

/** A stand-in or a built-in utility answers where one can. */
export async function execute(
  context: Context,
  command: readonly string[],
  cwd: string,
  changes: readonly EnvironmentChange[] = [],
): Promise<CommandOutput> {
  const { run } = context;
  const env = applyEnvironment({ ...run.session.env, ...scriptVariables(run), MESON_SUBDIR: context.subdir }, changes);
  const ownProgram = ([word = '']: readonly string[]): boolean =>
    isAbsolutePath(word)
      ? isWithin(run.request.sourceDir, word) || isWithin(run.session.buildDir, word)
      : word.includes('/');
  const call = ownProgram(command) ? { command, cwd, env } : withoutEnv({ command, cwd, env });
  const [name = ''] = call.command;
  if (
    name !== command[0] &&
    !isUtility(name) &&
    !findOnPath(name.includes('/') ? resolve(cwd, name) : name, call.env)
  ) {
    return (await askStandIns(context, call)) ?? { status: 127, stdout: '', stderr: `env: ${name}: no such program\n` };
  }
  const builtIn = ownProgram(call.command) ? undefined : await runBuiltIn(context, call);
  for (const word of builtIn ? call.command.slice(1) : call.command) registerInput(run, resolve(cwd, word));
  return builtIn ?? (await askStandIns(context, call)) ?? startCommand(context, call);
}

const QUOTED_LINES = 20;

export function checkSuccess(
  subject: string,
  command: readonly string[],
  { status, stdout, stderr }: CommandOutput,
): void {
  if (status === 0) return;
  const said = (stderr.trim() || stdout.trim()).split('\n').slice(-QUOTED_LINES).join('\n');
  fail(`${subject} failed with status ${status}: ${joinWords(command)}`, { notes: said ? [{ message: said }] : [] });
}
