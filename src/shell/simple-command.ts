/** A simple command: its words, redirections and assignments, and what its name stands for. */
import type { Assignment, Command, CommandArgument, Word } from 'unbash';
import type { CauseId } from '../graph/causes.ts';
import { asBashMeansIt } from './bash/commands.ts';
import { refuseInBash } from './bash/differences.ts';
import { BUILTINS, type Invocation } from './builtins/index.ts';
import { DECLARATIONS, partsOf } from './dash-syntax.ts';
import { simpleValue } from './expansion/simple-words.ts';
import type { Interpreter } from './interpreter.ts';
import { runProgram } from './programs.ts';
import { withRedirections } from './redirections.ts';
import { type Argument, FIRST_OPTION, type Shell, type ShellFunction } from './shell.ts';
import { refuse, ShellError } from './source.ts';
import type { Descriptors } from './streams.ts';
import { NO_CAUSES } from './tracer.ts';

const DEEPEST_RECURSION = 1000;

const ASSIGNMENT = /^[A-Za-z_]\w*=/;

function valueWord(shell: Shell, { append, index, value }: Assignment): Word {
  if (append || index || value.type === 'ArrayValue') refuse("arrays and += are bash's", shell.place);
  return value;
}

/** The command's own name, after any `command`. */
const nameAmong = (fields: readonly Argument[]): string => fields.find(({ value }) => value !== 'command')?.value ?? '';

/** An operand of `export`, `local` or `readonly` is not split. The parser knows one only if the name is written plainly. */
async function expandAssignment({ shell, expander }: Interpreter, word: CommandArgument): Promise<string> {
  if (word.type === 'Assignment') return `${word.name}=${await expander.text(valueWord(shell, word), 'assignment')}`;
  if (shell.state.isBash) refuseInBash(shell, word.text);
  if (word.text.includes('=~')) refuse('this line expands a tilde for an indirect export', shell.place);
  return expander.text(word, 'assignment');
}

/** The fields of the first words, as far as they need no waiting. Most commands have no others. */
function simpleFields(shell: Shell, words: readonly CommandArgument[]): Argument[] {
  const fields: Argument[] = [];
  const mark = shell.tracer.mark();
  for (const word of words) {
    const value = word.type === 'Word' ? simpleValue(shell, word) : undefined;
    if (value === undefined) break;
    fields.push({ value, causes: shell.tracer.take(mark) });
  }
  return fields;
}

/** `fields` are those of the first words, one each, and get the others. */
export async function expandWords(
  interpreter: Interpreter,
  words: readonly CommandArgument[],
  isCommand = false,
  fields: Argument[] = [],
): Promise<Argument[]> {
  const { shell, expander } = interpreter;
  const { tracer } = shell;
  for (let index = fields.length; index < words.length; index++) {
    const word = words[index] as CommandArgument;
    const mark = tracer.mark();
    let value = word.type === 'Word' ? simpleValue(shell, word) : undefined;
    if (value === undefined) {
      const mayAssign = ASSIGNMENT.test(word.text);
      if (word.type === 'Word' && !(isCommand && mayAssign && DECLARATIONS.has(nameAmong(fields)))) {
        if (shell.state.isBash && mayAssign && /[=:]~/.test(word.text)) refuseInBash(shell, word.text);
        await expander.addFields(word, fields);
        continue;
      }
      value = await expandAssignment(interpreter, word);
    }
    const causes = tracer.take(mark);
    tracer.readAll(causes);
    fields.push({ value, causes });
  }
  return fields;
}

/** Returns the assignments as `set -x` shows them. */
async function assignAll({ shell, expander }: Interpreter, node: Command, forOneCommand: boolean): Promise<string[]> {
  const shown: string[] = [];
  for (const part of node.prefix) {
    if (part.type !== 'Assignment') continue;
    const word = valueWord(shell, part);
    const mark = shell.tracer.mark();
    const value = simpleValue(shell, word) ?? (await expander.text(word, 'assignment'));
    if (forOneCommand) shell.hide(part.name);
    shell.assign(part.name, value, shell.tracer.take(mark), forOneCommand);
    if (shell.has('x')) shown.push(`${part.name}=${value}`);
  }
  return shown;
}

/** For `set -x`. It goes where the standard error went before the command's own redirections. */
function trace(shell: Shell, words: readonly string[], unredirected: Descriptors): void {
  const prompt = shell.valueOf('PS4') ?? '';
  if (/[$`\\]/.test(prompt)) refuse('this line needs an expansion of PS4', shell.place);
  const { descriptors } = shell.state;
  shell.state.descriptors = unredirected;
  shell.write(2, `${prompt}${words.join(' ')}\n`);
  shell.state.descriptors = descriptors;
}

async function callFunction(
  { interpreter, shell, name, args }: Invocation,
  { body, source }: ShellFunction,
): Promise<void> {
  const { tracer, frame, source: outer, node } = shell;
  const { parameters, hidden, loops, functions, nextOption } = shell.state;
  if (functions >= DEEPEST_RECURSION)
    throw new ShellError(`Maximum function recursion depth (${DEEPEST_RECURSION}) reached`);
  const { under } = tracer;
  if (tracer.causes) tracer.under = tracer.call(name, shell.place, NO_CAUSES);
  shell.frame = { kind: 'call', name, source: outer, node, outer: frame };
  shell.source = source;
  Object.assign(shell.state, { parameters: args, loops: 0, functions: functions + 1, nextOption: FIRST_OPTION });
  try {
    await interpreter.run(body);
  } finally {
    Object.assign(shell.state, { parameters, loops, functions, nextOption });
  }
  if (shell.jump?.kind === 'return') shell.jump = undefined;
  // The trap for EXIT still sees the function's variables.
  if (shell.jump?.kind !== 'exit') shell.restoreHidden(hidden);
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
  if (!shell.state.isBash) return builtin ? builtin.run(invocation) : runProgram(invocation);
  const meant = asBashMeansIt(invocation);
  return (BUILTINS.get(meant.name)?.run ?? runProgram)(meant);
}

export function invocationOf(
  interpreter: Interpreter,
  words: readonly Argument[],
  because: readonly CauseId[],
): Invocation {
  return { interpreter, shell: interpreter.shell, name: words[0]?.value ?? '', args: words.slice(1), because };
}

async function runExpanded(
  interpreter: Interpreter,
  node: Command,
  words: readonly Argument[],
  because: readonly CauseId[],
  unredirected: Descriptors,
): Promise<void> {
  const { shell } = interpreter;
  const { hidden, isBash } = shell.state;
  const name = words[0]?.value;
  // In bash, not even a special built-in keeps the assignments before it.
  const isSpecial = name !== undefined && BUILTINS.get(name)?.special === true && !isBash;
  const keepsAssignments = name === undefined || (isSpecial && (name !== 'exec' || words.length === 1));
  const shown = node.prefix.length > 0 ? await assignAll(interpreter, node, !keepsAssignments) : [];
  if (shell.has('x')) trace(shell, [...shown, ...words.map(({ value }) => value)], unredirected);
  if (name === undefined) {
    if (shell.substitutionStatus === undefined) shell.tracer.status = NO_CAUSES;
    shell.status = shell.substitutionStatus ?? 0;
    return;
  }
  const isTemporary = shell.state.hidden !== hidden;
  await invoke(invocationOf(interpreter, words, because), true);
  if (isTemporary && shell.jump?.kind !== 'exit') shell.restoreHidden(hidden);
}

/** The parser drops a `(` after a command's name if it is no function's, where dash has a syntax error. */
function opensParenthesis(text: string, offset: number): boolean {
  let at = offset;
  while (text[at] === ' ' || text[at] === '\t') at++;
  return text[at] === '(';
}

export async function runSimpleCommand(interpreter: Interpreter, node: Command): Promise<void> {
  const { shell, expander } = interpreter;
  const { tracer } = shell;
  if (node.name && opensParenthesis(shell.source.text, node.name.end)) refuse('this line has a stray (', shell.place);
  const mark = tracer.mark();
  shell.substitutionStatus = undefined;
  const { written, redirects } = partsOf(node);
  const words = simpleFields(shell, written);
  if (words.length < written.length) await expandWords(interpreter, written, true, words);
  for (const { causes } of words) tracer.readAll(causes);
  const because = tracer.take(mark);
  const { descriptors } = shell.state;
  const run = (): Promise<void> => runExpanded(interpreter, node, words, because, descriptors);
  if (redirects.length === 0) await run();
  else {
    const failureIsFatal = BUILTINS.get(words[0]?.value ?? '')?.special === true;
    await withRedirections(shell, expander, redirects, run, { failureIsFatal, stay: nameAmong(words) === 'exec' });
  }
  shell.exitOnFailure();
}
