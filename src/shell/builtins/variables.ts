/** The built-ins for variables, parameters and options. */
import { isName } from '../expansion/parameters.ts';
import type { Argument, Shell, Variable } from '../shell.ts';
import { refuse, ShellError } from '../source.ts';
import type { Invocation } from './index.ts';
import { readCount, readOptions, singleQuoted } from './options.ts';

const UNSET: Variable = { value: undefined, exported: false, readOnly: false, cause: undefined };

const OPTION_LETTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({ allexport: 'a', errexit: 'e', noglob: 'f', nounset: 'u', xtrace: 'x', noclobber: 'C' }),
);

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

/** As in dash, a variable without a value keeps the one that it had outside. */
export function local({ shell, args }: Invocation): number {
  if (shell.state.functions === 0) throw new ShellError('local: not in a function');
  for (const operand of args) {
    if (operand.value === '-') refuse("local - keeps the shell's options", shell.place);
    const { name, value } = readOperand('local', operand);
    shell.hide(name);
    if (value !== undefined) shell.assign(name, value, operand.causes);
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

export function shift(invocation: Invocation): number {
  const { state } = invocation.shell;
  const count = readCount(invocation, 1);
  if (count > state.parameters.length) throw new ShellError("shift: can't shift that many");
  state.parameters = state.parameters.slice(count);
  return 0;
}

export function set({ shell, args }: Invocation): number {
  if (args.length === 0) return list(shell, '', ({ value }) => value !== undefined);
  const { state } = shell;
  const pending = [...args];
  while (/^[-+]/.test(pending[0]?.value ?? '')) {
    const word = pending.shift()?.value ?? '';
    if (word === '--') {
      state.parameters = pending;
      return 0;
    }
    if (word === '-') {
      state.options = state.options.replace('x', '');
      break;
    }
    for (const written of word.slice(1)) {
      const name = written === 'o' ? (pending.shift()?.value ?? '') : written;
      const letter = OPTION_LETTERS.get(name) ?? [...OPTION_LETTERS.values()].find((known) => known === written);
      if (!letter) refuse(`this line sets the option ${name}`, shell.place);
      state.options = state.options.replace(letter, '') + (word.startsWith('-') ? letter : '');
    }
  }
  if (pending.length > 0) state.parameters = pending;
  return 0;
}
