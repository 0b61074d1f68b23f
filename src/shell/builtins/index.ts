/** The commands that work on the shell itself. Those that only print or test are utilities. */
import type { CauseId } from '../../graph/causes.ts';
import type { Interpreter } from '../interpreter.ts';
import type { Argument, Shell } from '../shell.ts';
import { refuse, ShellError } from '../source.ts';
import { command, type } from './commands.ts';
import { dot, evaluate, exec, exit, leaveLoop, returnFromFunction, trap, wait } from './control.ts';
import { cd, pwd, umask } from './directories.ts';
import { getopts, read } from './input.ts';
import { declare, local, set, shift, unset } from './variables.ts';

export interface Invocation {
  readonly interpreter: Interpreter;
  readonly shell: Shell;
  readonly name: string;
  readonly args: readonly Argument[];
  /** Why the words are what they are. */
  readonly because: readonly CauseId[];
}

/** It sets the shell's status. */
type Run = (invocation: Invocation) => Promise<void> | void;

interface Builtin {
  /** No function can hide it, its assignments stay, and its errors end the shell. */
  readonly special: boolean;
  readonly run: Run;
}

/** For one that returns its status. */
function plain(run: (invocation: Invocation) => number): Run {
  return (invocation) => {
    invocation.shell.status = run(invocation);
    invocation.shell.tracer.status = invocation.because;
  };
}

/** Likewise, for one whose errors do not end the shell. */
function regular(run: (invocation: Invocation) => number): Run {
  return plain((invocation) => {
    try {
      return run(invocation);
    } catch (thrown) {
      if (!(thrown instanceof ShellError)) throw thrown;
      invocation.shell.complain(`${invocation.name}: ${thrown.message}`);
      return 2;
    }
  });
}

const succeed = plain(() => 0);
const refused: Run = ({ shell, name }) => refuse(`this line uses ${name}`, shell.place);

const SPECIAL: Readonly<Record<string, Run>> = {
  ':': succeed,
  '.': dot,
  break: leaveLoop,
  continue: leaveLoop,
  eval: evaluate,
  exec,
  exit,
  export: plain(declare),
  local: plain(local),
  readonly: plain(declare),
  return: returnFromFunction,
  set: plain(set),
  shift: plain(shift),
  times: refused,
  trap: plain(trap),
  unset: plain(unset),
};

const REGULAR: Readonly<Record<string, Run>> = {
  alias: refused,
  bg: refused,
  cd: regular(cd),
  chdir: regular(cd),
  command,
  false: plain(() => 1),
  fg: refused,
  getopts: regular(getopts),
  hash: plain((invocation) => type(invocation, 'nothing')),
  jobs: refused,
  kill: refused,
  pwd: plain(pwd),
  read: regular(read),
  true: succeed,
  type: plain((invocation) => type(invocation, 'sentence')),
  ulimit: refused,
  umask: plain(umask),
  unalias: refused,
  wait: regular(wait),
};

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ...Object.entries(SPECIAL).map(([name, run]): [string, Builtin] => [name, { special: true, run }]),
  ...Object.entries(REGULAR).map(([name, run]): [string, Builtin] => [name, { special: false, run }]),
]);
