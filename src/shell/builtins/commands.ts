/** The built-ins that look commands up. */

import { pathFrom } from '../paths.ts';
import { findProgram } from '../programs.ts';
import type { Shell } from '../shell.ts';
import { invocationOf, invoke } from '../simple-command.ts';
import { refuse, ShellError } from '../source.ts';
import { SHELL_UTILITIES, UTILITIES } from '../utilities/index.ts';
import { BUILTINS, type Invocation } from './index.ts';
import { failure, readOptions } from './options.ts';

const KEYWORDS = '! case do done elif else esac fi for if in then until while { }'.split(' ');

/** What a name stands for: as `command -v` prints it, and as `type` does. */
function describe(shell: Shell, name: string): { readonly word: string; readonly sentence: string } | undefined {
  const own = (kind: string) => ({ word: name, sentence: `${name} is a ${kind}` });
  const builtin = BUILTINS.get(name);
  if (KEYWORDS.includes(name)) return own('shell keyword');
  if (builtin?.special) return own('special shell builtin');
  if (shell.functions.get(name)) return own('shell function');
  if (builtin || SHELL_UTILITIES.has(name)) return own('shell builtin');
  // For a path, dash asks only whether it exists.
  const exists = name.includes('/') && shell.world.files.status(pathFrom(shell.state.cwd, name)) !== undefined;
  const path = exists ? name : findProgram(shell, name);
  if (path !== undefined) return { word: path, sentence: `${name} is ${path}` };
  return UTILITIES.has(name) || name === 'sh' ? own('shell builtin') : undefined;
}

/** `type`, `hash` and `command -v`, which differ in what they print. */
export function type({ shell, args }: Invocation, prints: 'sentence' | 'word' | 'nothing'): number {
  const { tracer } = shell;
  if (prints === 'nothing' && args.length === 0) refuse('this line lists the programs that have run', shell.place);
  let status = 0;
  for (const { value: name } of args) {
    if (prints === 'nothing' && name === '-r') continue;
    const found = describe(shell, name);
    const because = tracer.sought(name, found !== undefined, shell.place);
    tracer.facts.push(...because);
    if (!found) status = prints === 'nothing' || shell.state.isBash ? 1 : 127;
    if (found && prints !== 'nothing') shell.write(1, `${found[prints]}\n`, because);
    if (!found && prints === 'sentence') shell.write(1, `${name}: not found\n`);
    if (!found && prints === 'nothing') shell.complain(`hash: ${name}: not found`);
  }
  return status;
}

export async function command(invocation: Invocation): Promise<void> {
  const { interpreter, shell, because } = invocation;
  const { letters, operands, fault } = readOptions(invocation, 'pvV');
  if (letters.includes('p')) refuse("command -p searches the system's default PATH", shell.place);
  if (fault || letters || operands.length === 0) {
    const firstFact = shell.tracer.facts.length;
    const prints = letters.includes('V') ? 'sentence' : 'word';
    shell.status = fault ? failure(invocation, fault) : type({ ...invocation, args: operands.slice(0, 1) }, prints);
    shell.tracer.status = shell.tracer.facts.slice(firstFact);
    return;
  }
  const { source, node, frame, tested } = shell;
  const { hidden, loops, sources } = shell.state;
  try {
    await invoke(invocationOf(interpreter, operands, because), false);
  } catch (thrown) {
    // Under `command`, the error of a special built-in does not end the shell.
    if (!(thrown instanceof ShellError)) throw thrown;
    shell.report(thrown);
    shell.status = 2;
    Object.assign(shell.state, { loops, sources });
    Object.assign(shell, { source, node, frame, tested });
  }
  // dash ends the scope of `command local` with the command.
  shell.restoreHidden(hidden);
}
