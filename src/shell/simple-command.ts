/** A simple command: its words, redirections and assignments, and what its name stands for. */
import type { Assignment, Command, CommandArgument, Word } from 'unbash';
import type { CauseId } from '../graph/causes.ts';
import { BUILTINS, type Invocation } from './builtins/index.ts';
import { plainText } from './expansion/words.ts';
import type { Interpreter } from './interpreter.ts';
import { runProgram } from './programs.ts';
import { redirect, withRedirections } from './redirections.ts';
import type { Argument, Shell, ShellFunction } from './shell.ts';
import { refuse, ShellError } from './source.ts';
import { NO_CAUSES } from './tracer.ts';

const DEEPEST_RECURSION = 1000;

function valueWord(shell: Shell, { append, index, value }: Assignment): Word {
  if (append || index || value.type === 'ArrayValue') refuse("arrays and += are bash's", shell.place);
  return value;
}

/** The operand of `export`, `local` or `readonly` is not split. */
async function expandArguments(
  { shell, expander }: Interpreter,
  words: readonly CommandArgument[],
): Promise<Argument[]> {
  const fields: Argument[] = [];
  for (const word of words) {
    if (word.type === 'Assignment') {
      const mark = shell.tracer.mark();
      const value = await expander.text(valueWord(shell, word), 'assignment');
      fields.push({ value: `${word.name}=${value}`, causes: shell.tracer.take(mark) });
      continue;
    }
    const value = plainText(word);
    if (value === undefined) await expander.addFields(word, fields);
    else fields.push({ value, causes: NO_CAUSES });
  }
  return fields;
}

async function assignAll({ shell, expander }: Interpreter, node: Command, forOneCommand: boolean): Promise<void> {
  for (const part of node.prefix) {
    if (part.type !== 'Assignment') continue;
    const word = valueWord(shell, part);
    const mark = shell.tracer.mark();
    const value = plainText(word) ?? (await expander.text(word, 'assignment'));
    if (forOneCommand) shell.hide(part.name);
    shell.assign(part.name, value, shell.tracer.take(mark), forOneCommand);
    if (shell.has('x')) shell.write(2, `+ ${part.name}=${value}\n`);
  }
}

async function callFunction(
  { interpreter, shell, name, args }: Invocation,
  { body, source }: ShellFunction,
): Promise<void> {
  const { tracer, frame, source: outer, node } = shell;
  const { parameters, hidden, loops, functions } = shell.state;
  if (functions >= DEEPEST_RECURSION)
    throw new ShellError(`Maximum function recursion depth (${DEEPEST_RECURSION}) reached`);
  const { under } = tracer;
  if (tracer.causes) tracer.under = tracer.call(name, shell.place, NO_CAUSES);
  shell.frame = { kind: 'call', name, source: outer, node, outer: frame };
  shell.source = source;
  Object.assign(shell.state, { parameters: args, loops: 0, functions: functions + 1 });
  // Waiting once unwinds JavaScript's own stack.
  await undefined;
  await interpreter.run(body);
  if (shell.jump?.kind === 'return') shell.jump = undefined;
  // The trap for EXIT still sees the function's variables.
  if (shell.jump?.kind !== 'exit') shell.restoreHidden(hidden);
  Object.assign(shell.state, { parameters, loops, functions });
  shell.source = outer;
  shell.node = node;
  shell.frame = frame;
  tracer.under = under;
}

/** Runs a special built-in, a function, another built-in or a program, in that order. `command` leaves functions out. */
export function invoke(invocation: Invocation, withFunctions: boolean): Promise<void> | void {
  const { shell, name } = invocation;
  const builtin = BUILTINS.get(name);
  const defined = withFunctions && !builtin?.special ? shell.functions.get(name) : undefined;
  if (defined) return callFunction(invocation, defined);
  return builtin ? builtin.run(invocation) : runProgram(invocation);
}

export function invocationOf(
  interpreter: Interpreter,
  [first, ...args]: readonly Argument[],
  because: readonly CauseId[],
): Invocation {
  return { interpreter, shell: interpreter.shell, name: first?.value ?? '', args, because };
}

async function runExpanded(
  interpreter: Interpreter,
  node: Command,
  invocation: Invocation,
  special: boolean,
): Promise<void> {
  const { shell } = interpreter;
  const { hidden } = shell.state;
  if (node.prefix.length > 0) await assignAll(interpreter, node, !special || invocation.name === 'exec');
  const temporary = shell.state.hidden !== hidden;
  if (shell.has('x'))
    shell.write(2, `+ ${[invocation.name, ...invocation.args.map(({ value }) => value)].join(' ')}\n`);
  await invoke(invocation, true);
  if (temporary) shell.restoreHidden(hidden);
}

export async function runSimpleCommand(interpreter: Interpreter, node: Command): Promise<void> {
  const { shell, expander } = interpreter;
  const { tracer } = shell;
  const mark = tracer.mark();
  shell.substitutionStatus = undefined;
  const words = node.name ? await expandArguments(interpreter, [node.name, ...node.args]) : [];
  for (const { causes } of words) tracer.readAll(causes);
  const because = tracer.take(mark);
  const { redirects } = node;
  const [first] = words;
  if (!first) {
    const assign = async (): Promise<void> => {
      await assignAll(interpreter, node, false);
      if (shell.substitutionStatus === undefined) tracer.status = NO_CAUSES;
      shell.status = shell.substitutionStatus ?? 0;
    };
    await (redirects.length === 0 ? assign() : withRedirections(shell, expander, redirects, assign));
    return;
  }
  const invocation = invocationOf(interpreter, words, because);
  const special = BUILTINS.get(first.value)?.special === true;
  const run = (): Promise<void> => runExpanded(interpreter, node, invocation, special);
  if (first.value === 'exec') await redirect(shell, expander, redirects);
  const plain = redirects.length === 0 || first.value === 'exec';
  await (plain ? run() : withRedirections(shell, expander, redirects, run, special));
}
