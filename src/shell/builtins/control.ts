/** The built-ins that steer what runs next. */
import { constants } from 'node:os';
import { unescapeCharacters } from '../bytes.ts';
import { jobId } from '../expansion/parameters.ts';
import { pathFrom } from '../paths.ts';
import { findProgram, runProgram } from '../programs.ts';
import { whenLoaded } from '../redirections.ts';
import { invocationOf } from '../simple-command.ts';
import { refuse, ShellError, Source } from '../source.ts';
import { UTILITIES } from '../utilities/index.ts';
import type { Invocation } from './index.ts';
import { readCount, readOptions, singleQuoted } from './options.ts';

/** In the order of their numbers. */
const SIGNALS: readonly (readonly [name: string, number: number])[] = [
  ['EXIT', 0],
  ...Object.entries(constants.signals).map(([name, number]) => [name.slice('SIG'.length), number] as const),
];

/** A status that is a constant is explained by the conditions that led to it. */
function setStatus(invocation: Invocation, absent: number): void {
  const { shell, args, because } = invocation;
  shell.status = readCount(invocation, absent);
  if (args.length > 0) shell.tracer.status = because;
}

export function exit(invocation: Invocation): void {
  const { shell } = invocation;
  setStatus(invocation, shell.state.endingWith ?? shell.status);
  shell.exit(shell.status & 255);
}

export function returnFromFunction(invocation: Invocation): void {
  setStatus(invocation, invocation.shell.status);
  invocation.shell.jump = { kind: 'return' };
}

export function leaveLoop(invocation: Invocation): void {
  const { shell, name } = invocation;
  const count = readCount(invocation, 1);
  if (count === 0) throw new ShellError(`${name}: Illegal number: 0`);
  const levels = Math.min(count, shell.state.loops);
  if (levels > 0) shell.jump = { kind: name === 'break' ? 'break' : 'continue', levels };
  shell.status = 0;
}

export async function evaluate({ interpreter, shell, args, because }: Invocation): Promise<void> {
  const { tracer, place } = shell;
  const { under } = tracer;
  tracer.under = tracer.call('eval', place, because);
  await interpreter.runSource(new Source(args.map(({ value }) => value).join(' '), place, shell.state.isBash));
  tracer.status = tracer.withCondition(tracer.status, under);
  tracer.under = under;
}

export async function dot(invocation: Invocation): Promise<void> {
  const { interpreter, shell } = invocation;
  const { operands, fault } = readOptions(invocation, '');
  if (fault) throw new ShellError(fault);
  const { files } = shell.world;
  const name = operands[0]?.value;
  if (name === undefined) {
    shell.status = 0;
    return;
  }
  const found = name.includes('/') ? name : findProgram(shell, name, 'read');
  if (found === undefined) throw new ShellError(`.: ${name}: not found`);
  const path = pathFrom(shell.state.cwd, found);
  const text = files.status(path)?.kind === 'directory' ? '' : await whenLoaded(() => files.read(path));
  if (text === undefined) throw new ShellError(`.: cannot open ${name}: No such file`);
  // In dash, `set -e` holds within the file even where its status is tested.
  const { tested } = shell;
  if (!shell.state.isBash) shell.tested = 0;
  await interpreter.runSource(shell.sources.of(unescapeCharacters(files.realPath(path) ?? path), text));
  shell.tested = tested;
  if (shell.jump?.kind === 'return') shell.jump = undefined;
}

/** Its redirections have been made by now, and stay. */
export async function exec({ interpreter, shell, args, because }: Invocation): Promise<void> {
  shell.status = 0;
  const name = args[0]?.value;
  if (name === undefined) return;
  // The traps go with the process, unless there is no program to replace it.
  if (shell.state.traps['EXIT'] && (UTILITIES.has(name) || findProgram(shell, name))) shell.state.traps = {};
  await runProgram(invocationOf(interpreter, args, because), true);
  shell.exit(shell.status);
}

/** No signal reaches a script, so only the trap for EXIT ever runs. */
export function trap(invocation: Invocation): number {
  const { shell } = invocation;
  const { operands, fault } = readOptions(invocation, '');
  if (fault) throw new ShellError(fault);
  const words = operands.map(({ value }) => value);
  const traps = { ...shell.state.traps };
  shell.state.traps = traps;
  for (const [signal] of words.length === 0 ? SIGNALS : []) {
    const action = traps[signal];
    if (action !== undefined) shell.write(1, `trap -- ${singleQuoted(action)} ${signal}\n`);
  }
  const action = words.length === 1 || /^\d+$/.test(words[0] ?? '') ? '-' : (words.shift() ?? '-');
  for (const word of words) {
    const [signal] = SIGNALS.find(([name, number]) => name === word.toUpperCase() || String(number) === word) ?? [];
    if (signal === 'CHLD' || (!signal && shell.state.isBash)) refuse(`this line traps ${word}`, shell.place);
    if (!signal) {
      shell.write(2, `trap: ${word}: bad trap\n`);
      return 1;
    }
    if (action === '-') delete traps[signal];
    else traps[signal] = action;
  }
  return 0;
}

export function wait({ shell, args }: Invocation): number {
  const last = args.at(-1)?.value;
  if (last === undefined) return 0;
  if (last.startsWith('%')) refuse('this line names a job', shell.place);
  if (!/^\d+$/.test(last)) throw new ShellError(`Illegal number: ${last}`);
  return shell.state.jobs[Number(last) - jobId(1)] ?? 127;
}
