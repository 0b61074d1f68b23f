/** `for`, `while` and `until`. */
import type { For, While } from 'unbash';
import { takeTurn } from '../host/signals.ts';
import { isName } from './expansion/parameters.ts';
import type { Interpreter } from './interpreter.ts';
import type { Shell } from './shell.ts';
import { expandWords } from './simple-command.ts';
import { refuse } from './source.ts';

/** After a loop's body or condition: whether the loop ends. It takes the `break` or `continue` that is meant for it. */
function endsLoop(shell: Shell): boolean {
  const { jump } = shell;
  if (jump?.kind !== 'break' && jump?.kind !== 'continue') return jump !== undefined;
  shell.jump = jump.levels > 1 ? { kind: jump.kind, levels: jump.levels - 1 } : undefined;
  return jump.kind === 'break' || jump.levels > 1;
}

export async function runFor(interpreter: Interpreter, { name, wordlist, body, end }: For): Promise<void> {
  const { shell } = interpreter;
  const variable = name.text.replaceAll('\\\n', '');
  if (!isName(variable)) refuse(`this loop names its variable ${name.text}`, shell.place);
  if (shell.source.text.charAt(end - 1) === '}') refuse("a loop with braces is bash's", shell.place);
  const mark = shell.tracer.mark();
  const values = wordlist ? await expandWords(interpreter, wordlist) : shell.state.parameters;
  shell.tracer.status = shell.tracer.take(mark);
  if (values.length === 0) shell.status = 0;
  shell.state.loops++;
  for (const { value, causes } of values) {
    shell.node = name;
    shell.assign(variable, value, causes);
    await interpreter.list(body);
    if (endsLoop(shell)) break;
    const turn = takeTurn();
    if (turn) await turn;
  }
  shell.state.loops--;
}

export async function runWhile(interpreter: Interpreter, { kind, clause, body }: While): Promise<void> {
  const { shell } = interpreter;
  const outer = shell.tracer.under;
  let status = 0;
  shell.state.loops++;
  for (;;) {
    shell.tracer.under = outer;
    const holds = await interpreter.test(clause);
    if (!shell.jump && holds !== (kind === 'while')) break;
    if (!shell.jump) await interpreter.list(body);
    status = shell.status;
    if (endsLoop(shell)) break;
    const turn = takeTurn();
    if (turn) await turn;
  }
  shell.state.loops--;
  shell.status = status;
  interpreter.leaveConditions(outer);
}
