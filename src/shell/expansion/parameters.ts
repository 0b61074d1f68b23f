/** The values of variables and special parameters. Reading one is recorded as a cause. */
import { bashVariable } from '../bash/differences.ts';
import type { Shell } from '../shell.ts';
import { ShellError } from '../source.ts';

const OPTION_ORDER = 'uaCxfe';

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text);

/** What joins the parameters of `"$*"`. */
export const joinerOf = (shell: Shell): string => [...(shell.valueOf('IFS') ?? ' ')][0] ?? '';

export function readParameters(shell: Shell): string[] {
  return shell.state.parameters.map(({ value, causes }) => {
    shell.tracer.readAll(causes);
    return value;
  });
}

/** The number that stands for the nth command that was started with `&`. */
export const jobId = (count: number): number => process.pid + count;

/** One that is unset is empty, or under `set -u` an error. */
export function requireParameter(shell: Shell, name: string): string {
  const value = readParameter(shell, name);
  if (value === undefined && shell.has('u')) throw new ShellError(`${name}: parameter not set`);
  return value ?? '';
}

/** Nothing for one that is unset. */
export function readParameter(shell: Shell, name: string): string | undefined {
  const { state, tracer } = shell;
  const variable = shell.variables.get(name);
  shell.world.variablesRead?.add(name);
  if (variable) {
    tracer.read(variable.cause);
    return variable.value;
  }
  const fromBash = state.isBash ? bashVariable(shell, name) : undefined;
  if (fromBash !== undefined) return fromBash;
  switch (name) {
    case '?':
      tracer.readAll(tracer.status);
      return String(shell.status);
    case '#':
      return String(state.parameters.length);
    case '@':
    case '*':
      return readParameters(shell).join(joinerOf(shell));
    case '$':
      return String(state.pid);
    case '!':
      return state.jobs.length > 0 ? String(jobId(state.jobs.length)) : undefined;
    case '-':
      return [...OPTION_ORDER].filter((option) => shell.has(option)).join('');
    default: {
      if (!/^\d+$/.test(name)) return undefined;
      if (Number(name) === 0) return state.name;
      const parameter = state.parameters[Number(name) - 1];
      if (parameter) tracer.readAll(parameter.causes);
      return parameter?.value;
    }
  }
}
