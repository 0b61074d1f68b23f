/**
 * A script whose first line names bash runs as far as it means the same in bash and dash. A few common forms get bash's
 * meaning, and the others are refused.
 */
import type { Shell } from '../shell.ts';
import { refuse } from '../source.ts';

const SHEBANG = /^#![^\n]*\bbash\b([^\n]*)/;

/** What follows `bash` on the first line. Nothing for a script of any other shell. */
export const bashArguments = (text: string): string | undefined => SHEBANG.exec(text)?.[1]?.trim();

export function refuseInBash(shell: Shell, form: string): never {
  return refuse(`this script is for bash, and needs its meaning of ${form}`, shell.place);
}

const VARIABLE_PREFIX = /^(?:BASH|EPOCH)/;
const VARIABLES: ReadonlySet<string> = new Set(
  `- _ DIRSTACK EUID FUNCNAME GROUPS HOSTNAME HOSTTYPE LINENO MACHTYPE OSTYPE PIPESTATUS RANDOM REPLY SECONDS SHELLOPTS
  SHLVL SRANDOM UID`.split(/\s+/),
);
const TEST_FOR_BASH = /^(?:test|\[) -[nz] "\$\{?BASH(?:_VERSION)?\}?"(?: \])?$/;

/** For a variable that bash sets by itself. A script may ask only whether it runs in bash. */
export function bashVariable(shell: Shell, name: string): string | undefined {
  if (!VARIABLES.has(name) && !VARIABLE_PREFIX.test(name)) return undefined;
  const { source, node } = shell;
  return TEST_FOR_BASH.test(source.text.slice(node.pos, node.end)) ? 'bash' : refuseInBash(shell, `$${name}`);
}

/** `${FUNCNAME[*]}` and `${BASH_LINENO[*]}`, with which a script says in its log where it is. */
export function callStack(shell: Shell, expansion: string): string | undefined {
  const isNames = expansion === '${FUNCNAME[*]}';
  if (!isNames && expansion !== '${BASH_LINENO[*]}') return undefined;
  const entries: (string | number)[] = [];
  for (let { frame } = shell; frame; frame = frame.outer) {
    if (frame.kind === 'call') entries.push(isNames ? frame.name : (frame.source.placeOf(frame.node).line ?? 0));
  }
  if (!isNames) entries.push(0);
  else if (entries.length > 0) entries.push('main');
  return entries.join(' ');
}
