/** Opens what a command's redirections name. */
import type { Redirect, Redirection } from 'unbash';
import { refuseInBash } from './bash/differences.ts';
import { simpleValue } from './expansion/simple-words.ts';
import type { Expander } from './expansion/words.ts';
import { pathFrom } from './paths.ts';
import type { Shell } from './shell.ts';
import { refuse, ShellError } from './source.ts';
import { ContentPending, NULL_DEVICE } from './staged-files.ts';
import { type Descriptors, inputOf, NULL_STREAM, type Stream, withStream } from './streams.ts';
import { NO_CAUSES } from './tracer.ts';

/** Unlike other errors of the shell, it fails only the command, unless that is a special built-in. */
class RedirectionError extends ShellError {}

/** Repeats a step until no file that it reads has yet to be made. */
export async function whenLoaded<T>(step: () => T): Promise<T> {
  for (;;) {
    try {
      return step();
    } catch (thrown) {
      if (!(thrown instanceof ContentPending)) throw thrown;
      await thrown.content.load();
    }
  }
}

const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

function descriptorNamed(path: string): number | undefined {
  if (STANDARD_NAMES.includes(path)) return STANDARD_NAMES.indexOf(path);
  return /^\/dev\/fd\/\d$/.test(path) ? Number(path.at(-1)) : undefined;
}

function duplicate(descriptors: Descriptors, number: number): Stream {
  const stream = descriptors[number];
  if (!stream) throw new RedirectionError(`${number}: Bad file descriptor`);
  return stream;
}

function openFile(shell: Shell, operator: Redirect['operator'], name: string): Stream {
  const { files } = shell.world;
  const path = pathFrom(shell.state.cwd, name);
  if (path === NULL_DEVICE) return NULL_STREAM;
  const { kind, modified } = files.status(path) ?? {};
  if (kind !== undefined && kind !== 'file' && kind !== 'directory')
    refuse(`this opens the ${kind} ${name}`, shell.place);
  const real = files.realPath(path);
  if (operator === '<') {
    if (kind === 'directory') return inputOf('', NO_CAUSES);
    const content = files.read(path);
    if (content !== undefined) return inputOf(content, NO_CAUSES, { path: real ?? path, content, modified });
    throw new RedirectionError(`cannot open ${name}: ${kind ? 'Permission denied' : 'No such file'}`);
  }
  if (operator === '>' && kind === 'file' && shell.has('C')) {
    throw new RedirectionError(`cannot create ${name}: File exists`);
  }
  const appends = operator === '>>';
  const opened = appends ? files.append(path, '') : files.write(path, '');
  if (opened && real !== undefined) return { kind: 'file', path: real, written: appends ? undefined : '' };
  if (kind === 'directory') throw new RedirectionError(`cannot create ${name}: Is a directory`);
  throw new RedirectionError(`cannot create ${name}: ${real ? 'Permission denied' : 'Directory nonexistent'}`);
}

async function open(
  shell: Shell,
  expander: Expander,
  redirection: Redirection,
  number: number,
): Promise<Stream | undefined> {
  if (redirection.type === 'HereDoc') {
    const mark = shell.tracer.mark();
    try {
      const text = await expander.hereDocument(redirection);
      return inputOf(text, shell.tracer.take(mark));
    } catch (thrown) {
      throw thrown instanceof ShellError ? new RedirectionError(thrown.message) : thrown;
    }
  }
  const { operator, target } = redirection;
  if (operator === '<<<' || operator === '&>' || operator === '&>>') refuse(`${operator} is bash's`, shell.place);
  if (operator === '<>') refuse('<> opens a file for both reading and writing', shell.place);
  const mark = shell.tracer.mark();
  const name = target ? (simpleValue(shell, target) ?? (await expander.text(target))) : '';
  // Where the output goes is no cause of what it is.
  shell.tracer.take(mark);
  const isSplitByBash = shell.state.isBash && /[\s*?]/.test(name) && !/["']/.test(target?.text ?? '');
  if (isSplitByBash) refuseInBash(shell, `${operator}${target?.text}`);
  if (operator === '<&' || operator === '>&') {
    if (name === '-') return undefined;
    if (!/^\d$/.test(name)) throw new ShellError('Syntax error: Bad fd number');
    return Number(name) === number ? shell.state.descriptors[number] : duplicate(shell.state.descriptors, Number(name));
  }
  const named = descriptorNamed(name);
  if (named === undefined) return whenLoaded(() => openFile(shell, operator, name));
  // Linux opens the file behind the descriptor anew.
  const stream = duplicate(shell.state.descriptors, named);
  const path = stream.kind === 'input' ? stream.file?.path : stream.kind === 'file' && stream.path;
  return path ? whenLoaded(() => openFile(shell, operator, path)) : stream;
}

/** Changes the shell's descriptors, and returns the numbers of those that it changed. */
async function redirect(shell: Shell, expander: Expander, redirections: readonly Redirection[]): Promise<number[]> {
  const numbers: number[] = [];
  for (const redirection of redirections) {
    const { descriptor, operator } = redirection;
    if (descriptor && (descriptor.type !== 'FileDescriptor' || descriptor.value > 9)) {
      refuse("a descriptor that is no single digit is bash's", shell.place);
    }
    const number = descriptor?.value ?? (operator.startsWith('<') ? 0 : 1);
    const stream = await open(shell, expander, redirection, number);
    shell.state.descriptors = withStream(shell.state.descriptors, number, stream);
    numbers.push(number);
  }
  return numbers;
}

interface Manner {
  /** As for a special built-in. */
  readonly failureIsFatal?: boolean;
  /** As for `exec`. */
  readonly stay?: boolean;
}

/** Runs an action with redirections. What it does to other descriptors, as with `exec 3>file`, stays. */
export async function withRedirections(
  shell: Shell,
  expander: Expander,
  redirections: readonly Redirection[],
  action: () => Promise<void>,
  { failureIsFatal = false, stay = false }: Manner = {},
): Promise<void> {
  const before = shell.state.descriptors;
  let numbers: number[];
  try {
    numbers = await redirect(shell, expander, redirections);
  } catch (thrown) {
    const failsCommand = thrown instanceof RedirectionError && !failureIsFatal;
    if (thrown instanceof ShellError) shell.report(thrown);
    shell.state.descriptors = before;
    if (!failsCommand) throw thrown;
    shell.status = 2;
    shell.exitOnFailure();
    return;
  }
  if (stay) return action();
  try {
    await action();
  } catch (thrown) {
    if (thrown instanceof ShellError) shell.report(thrown);
    throw thrown;
  } finally {
    for (const number of numbers) shell.state.descriptors = withStream(shell.state.descriptors, number, before[number]);
  }
}
