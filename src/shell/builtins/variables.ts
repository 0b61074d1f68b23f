/** The built-ins for variables, parameters and options. */
import { isName } from '../expansion/parameters.ts';
import { type Argument, FIRST_OPTION, type Shell, type Variable } from '../shell.ts';
import { refuse, ShellError } from '../source.ts';
import type { Invocation } from './index.ts';
import { readCount, readOptions, singleQuoted } from './options.ts';

const UNSET: Variable = { value: undefined, exported: false, readOnly: false, cause: undefined };

/** dash's options in its order, with their letters. */
const OPTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    errexit: 'e',
    noglob: 'f',
    ignoreeof: 'I',
    interactive: 'i',
    monitor: 'm',
    noexec: 'n',
    stdin: 's',
    xtrace: 'x',
    verbose: 'v',
    vi: 'V',
    emacs: 'E',
    noclobber: 'C',
    allexport: 'a',
    notify: 'b',
    nounset: 'u',
    privileged: 'p',
    nolog: 'nolog',
    debug: 'debug',
  }),
);
/** The others are always off. */
const SETTABLE = /^[aefuxC]$/;

function list(shell: Shell, prefix: string, wanted: (variable: Variable) => boolean): number {
  const entries = [...shell.variables.entries()].filter(([name, variable]) => isName(name) && wanted(variable));
  for (const [name, { value }] of entries.sort(([first], [second]) => (first < second ? -1 : 1))) {
    shell.write(1, `${prefix}${name}${value === undefined ? '' : `=${singleQuoted(value)}`}\n`);
  }
  return 0;
}

/** Takes `NAME` or `NAME=VALUE` apart. */
function readOperand(builtin: string, { value: text }: Argument): { name: string; value: string | undefined } {
  const equals = text.indexOf('=');
  const name = equals < 0 ? text : text.slice(0, equals);
  if (!isName(name)) throw new ShellError(`${builtin}: ${name}: bad variable name`);
  return { name, value: equals < 0 ? undefined : text.slice(equals + 1) };
}

/** `export` and `readonly`. */
export function declare(invocation: Invocation): number {
  const { shell } = invocation;
  const mark = invocation.name === 'export' ? 'exported' : 'readOnly';
  const { letters, operands, fault } = readOptions(invocation, 'p');
  if (fault) throw new ShellError(fault);
  if (letters || operands.length === 0) return list(shell, `${invocation.name} `, (variable) => variable[mark]);
  for (const operand of operands) {
    const { name, value } = readOperand(invocation.name, operand);
    if (value !== undefined) shell.assign(name, value, operand.causes);
    shell.variables.set(name, { ...(shell.variables.get(name) ?? UNSET), [mark]: true });
  }
  return 0;
}

/** In dash, a variable without a value keeps the one that it had outside. */
export function local({ shell, args }: Invocation): number {
  if (shell.state.functions === 0) throw new ShellError('local: not in a function');
  for (const operand of args) {
    if (operand.value === '-') refuse("local - keeps the shell's options", shell.place);
    const { name, value } = readOperand('local', operand);
    shell.hide(name);
    if (value !== undefined) shell.assign(name, value, operand.causes);
    else if (shell.state.isBash)
      shell.variables.set(name, { ...UNSET, exported: shell.variables.get(name)?.exported === true });
  }
  return 0;
}

export function unset(invocation: Invocation): number {
  const { shell } = invocation;
  const { letters, operands, fault } = readOptions(invocation, 'fv');
  if (fault) throw new ShellError(fault);
  for (const { value: name } of operands) {
    if (letters.endsWith('f')) shell.functions.set(name, undefined);
    else if (!isName(name)) throw new ShellError(`unset: ${name}: bad variable name`);
    else if (shell.variables.get(name)?.readOnly) throw new ShellError(`unset: ${name}: is read only`);
    else shell.variables.set(name, undefined);
  }
  return 0;
}

function setParameters({ state }: Shell, parameters: readonly Argument[]): void {
  state.parameters = parameters;
  state.nextOption = FIRST_OPTION;
}

export function shift(invocation: Invocation): number {
  const { state } = invocation.shell;
  const count = readCount(invocation, 1);
  if (count > state.parameters.length) throw new ShellError("shift: can't shift that many");
  setParameters(invocation.shell, state.parameters.slice(count));
  return 0;
}

function listOptions(shell: Shell, asCommands: boolean): void {
  if (!asCommands) shell.write(1, 'Current option settings\n');
  for (const [name, letter] of OPTIONS) {
    const isOn = shell.has(letter);
    if (asCommands) shell.write(1, `set ${isOn ? '-' : '+'}o ${name}\n`);
    else shell.write(1, `${name.padEnd(16)}${isOn ? 'on' : 'off'}\n`);
  }
}

/** `name` is the word after an `o`. */
function setOption(shell: Shell, written: string, name: string | undefined, isOn: boolean): void {
  const letter = name === undefined ? [...OPTIONS.values()].find((known) => known === written) : OPTIONS.get(name);
  const option = name === undefined ? `-${written}` : `-o ${name}`;
  if (!letter) throw new ShellError(`set: Illegal option ${option}`);
  if (isOn && !SETTABLE.test(letter)) refuse(`this line sets the option ${option}`, shell.place);
  shell.state.options = shell.state.options.replace(letter, '') + (isOn ? letter : '');
}

export function set({ shell, args }: Invocation): number {
  if (args.length === 0) return list(shell, '', ({ value }) => value !== undefined);
  const { state } = shell;
  const pending = [...args];
  while (/^[-+]/.test(pending[0]?.value ?? '')) {
    const word = pending.shift()?.value ?? '';
    if (word === '--') {
      setParameters(shell, pending);
      return 0;
    }
    if (word === '-') {
      state.options = state.options.replace('x', '');
      break;
    }
    for (const written of word.slice(1)) {
      const name = written === 'o' ? pending.shift()?.value : undefined;
      if (written === 'o' && name === undefined) listOptions(shell, word.startsWith('+'));
      else setOption(shell, written, name, word.startsWith('-'));
    }
  }
  if (pending.length > 0) setParameters(shell, pending);
  return 0;
}
