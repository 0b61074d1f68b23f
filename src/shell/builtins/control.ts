/** The built-ins that steer what runs next. */
import { unescapeCharacters } from '../bytes.ts';
import { jobId } from '../expansion/parameters.ts';
import { findProgram, runProgram } from '../programs.ts';
import { whenLoaded } from '../redirections.ts';
import { invocationOf } from '../simple-command.ts';
import { ShellError, Source } from '../source.ts';
import { pathFrom } from '../staged-files.ts';
import type { Invocation } from './index.ts';
import { readCount, singleQuoted } from './options.ts';

const SIGNALS: Readonly<Record<string, string>> = { 0: 'EXIT', 1: 'HUP', 2: 'INT', 3: 'QUIT', 13: 'PIPE', 15: 'TERM' };

/** A status that is a constant is explained by the conditions that led to it. */
function setStatus(invocation: Invocation): void {
  const { shell, args, because } = invocation;
  shell.status = readCount(invocation, shell.status);
  if (args.length > 0) shell.tracer.status = because;
}

export function exit(invocation: Invocation): void {
  setStatus(invocation);
  invocation.shell.exit(invocation.shell.status & 255);
}

export function returnFromFunction(invocation: Invocation): void {
  setStatus(invocation);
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
  // Waiting once unwinds JavaScript's own stack.
  await undefined;
  await interpreter.runSource(new Source(args.map(({ value }) => value).join(' '), place));
  tracer.status = tracer.withCondition(tracer.status, under);
  tracer.under = under;
}

export async function dot({ interpreter, shell, args }: Invocation): Promise<void> {
  const { files } = shell.world;
  const name = args[0]?.value;
  shell.status = 0;
  if (name === undefined) return;
  const found = name.includes('/') ? name : findProgram(shell, name, 'read');
  if (found === undefined) throw new ShellError(`.: ${name}: not found`);
  const path = pathFrom(shell.state.cwd, found);
  const text = await whenLoaded(() => files.read(path));
  if (text === undefined) throw new ShellError(`.: cannot open ${name}: No such file`);
  await interpreter.runSource(shell.sources.of(unescapeCharacters(files.realPath(path) ?? path), text));
  if (shell.jump?.kind === 'return') shell.jump = undefined;
}

/** Its redirections have been made by now, and stay. */
export async function exec({ interpreter, shell, args, because }: Invocation): Promise<void> {
  shell.status = 0;
  if (args.length === 0) return;
  await runProgram(invocationOf(interpreter, args, because));
  shell.state.traps = {};
  shell.exit(shell.status);
}

/** No signal reaches a script, so only the trap for EXIT ever runs. */
export function trap({ shell, args }: Invocation): number {
  const words = args.map(({ value }) => value).slice(args[0]?.value === '--' ? 1 : 0);
  const traps = { ...shell.state.traps };
  if (words.length === 0) {
    for (const [signal, action] of Object.entries(traps)) shell.write(1, `trap -- ${singleQuoted(action)} ${signal}\n`);
  }
  const action = words.length === 1 || /^\d+$/.test(words[0] ?? '') ? '-' : (words.shift() ?? '-');
  for (const word of words) {
    const signal = SIGNALS[word] ?? word.toUpperCase();
    if (action === '-') delete traps[signal];
    else traps[signal] = action;
  }
  shell.state.traps = traps;
  return 0;
}

export function wait({ shell, args }: Invocation): number {
  const last = args.at(-1);
  if (!last) return 0;
  return shell.state.jobs.find((_, index) => String(jobId(index + 1)) === last.value) ?? 127;
}
