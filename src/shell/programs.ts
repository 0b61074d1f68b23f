/** Commands that a real shell would start as a program: built-in utilities, stand-ins, other scripts and real programs. */
import type { CauseId } from '../graph/causes.ts';
import type { Environment } from '../host/environment.ts';
import { readStart } from '../host/files.ts';
import { executableNames, splitSearchPath } from '../host/path-search.ts';
import { onWindows } from '../host/paths.ts';
import type { Invocation } from './builtins/index.ts';
import { unescapeCharacters } from './bytes.ts';
import { contentOf, isSameContent, refuseChanged, standardInput } from './open-files.ts';
import { pathFrom } from './paths.ts';
import { whenLoaded } from './redirections.ts';
import { runInnerScript } from './run.ts';
import type { Argument, Shell } from './shell.ts';
import { refuse, Source } from './source.ts';
import { ContentPending, type StagedFiles } from './staged-files.ts';
import type { Stream } from './streams.ts';
import { NO_CAUSES } from './tracer.ts';
import type { Call, ProgramCall, Result } from './types.ts';
import { SHELL_UTILITIES, UTILITIES } from './utilities/index.ts';

/** A script may count on these. Where one is absent, "not found" would be an answer that no POSIX system gives. */
const STANDARD_UTILITIES = new Set(
  `awk basename bc cat chmod cksum cmp comm cp cut date dd diff dirname env expand expr file find fold getconf grep head id
  join ln ls mkdir mv od paste rm rmdir sed sleep sort tail tee touch tr uname uniq wc xargs`.split(/\s+/),
);

const SHELL_NAME = /^(?:\/usr\/bin\/|\/bin\/)?(?:sh|dash)$/;
export const SHELL_SHEBANG =
  /^#![ \t]*(?:\/usr\/bin\/env[ \t]+|(?:\/usr)?\/bin\/)(?:sh|dash)(?:[ \t]+-([aefuC]+))?[ \t]*\n/;

class Command implements Call {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly files: StagedFiles;
  readonly inputIsFile: boolean;
  hasRead = false;
  readonly #shell: Shell;

  constructor(shell: Shell, words: readonly string[]) {
    const stdin = shell.state.descriptors[0];
    this.#shell = shell;
    this.words = words;
    this.cwd = shell.state.cwd;
    this.files = shell.world.files;
    this.inputIsFile = stdin?.kind === 'input' && stdin.file !== undefined;
  }

  environment(): Environment {
    return this.#shell.environment();
  }

  input(): string {
    this.hasRead = true;
    return standardInput(this.#shell)?.text ?? '';
  }
}

/** The path of a program, or of a file for `.`, as the script would write it. */
export function findProgram(shell: Shell, name: string, access: 'execute' | 'read' = 'execute'): string | undefined {
  const { files } = shell.world;
  const isUsable = (candidate: string): boolean => {
    const path = pathFrom(shell.state.cwd, candidate);
    return files.status(path)?.kind === 'file' && files.permits(path, access);
  };
  const suffixed =
    onWindows && access === 'execute' ? executableNames(name, { PATHEXT: shell.valueOf('PATHEXT') }) : [];
  const names = [...suffixed, name];
  if (name.includes('/')) return names.find(isUsable);
  const supplied = access === 'execute' ? shell.world.locate?.(name) : undefined;
  if (supplied !== undefined || name === '') return supplied;
  const searchPath = shell.valueOf('PATH') ?? '';
  for (const directory of onWindows ? splitSearchPath(searchPath) : searchPath.split(':')) {
    for (const each of names) {
      const candidate = directory === '' ? each : `${directory}/${each}`;
      if (isUsable(candidate)) return files.disk.toScript(candidate);
    }
  }
  return undefined;
}

/** Passes on what a command printed, and takes what it read. */
function finish(shell: Shell, call: Command, result: Result, because: readonly CauseId[]): void {
  const { tracer } = shell;
  const { status, stdout, stderr, unread = '', causes = NO_CAUSES } = result;
  const stdin = shell.state.descriptors[0];
  let grounds = causes.length > 0 ? [...because, ...causes] : because;
  if (call.hasRead && stdin?.kind === 'input') {
    stdin.text = unread;
    grounds = [...grounds, ...stdin.causes];
  }
  tracer.facts.push(...causes);
  tracer.status = grounds;
  shell.status = stdout ? shell.print(call.words[0] ?? '', stdout, grounds) || status : status;
  if (stderr) shell.write(2, stderr, grounds);
}

/**
 * The options of a script that is for this shell: one that names it, or a text that names no interpreter. Only the start of
 * a file on the disk is read, since most programs are large and no scripts.
 */
async function scriptOptions({ files }: Command, path: string): Promise<string | undefined> {
  const real = unescapeCharacters(files.realPath(path) ?? path);
  let start: string | undefined;
  if (files.staged(path)) start = (await whenLoaded(() => files.read(path)))?.slice(0, 128);
  else if (files.permits(path, 'read')) start = readStart(real, 128)?.toString('latin1');
  if (start === undefined) return undefined;
  if (!start.startsWith('#!')) return onWindows || start.includes('\0') ? undefined : '';
  const match = SHELL_SHEBANG.exec(start);
  return match ? (match[1] ?? '') : undefined;
}

async function runScriptFile(shell: Shell, file: string, args: readonly Argument[], options: string): Promise<boolean> {
  const { files } = shell.world;
  const path = pathFrom(shell.state.cwd, file);
  const text = await whenLoaded(() => files.read(path));
  if (text === undefined) return false;
  const source = shell.sources.of(unescapeCharacters(files.realPath(path) ?? path), text);
  await runInnerScript(shell, source, file, args, options);
  return true;
}

/** `sh FILE` and `sh -c TEXT`. Returns false for any other form. */
async function runShell(shell: Shell, words: readonly Argument[]): Promise<boolean> {
  const letters = /^-([acefuC]+)$/.exec(words[0]?.value ?? '')?.[1] ?? '';
  const [operand, ...args] = letters ? words.slice(1) : words;
  if (!operand || /^[-+]/.test(operand.value)) return false;
  if (!letters.includes('c')) return runScriptFile(shell, operand.value, args, letters);
  const source = new Source(operand.value, shell.place);
  await runInnerScript(shell, source, args[0]?.value ?? 'sh', args.slice(1), letters.replace('c', ''));
  return true;
}

function notFound(shell: Shell, name: string, prefix: string): Result {
  if (UTILITIES.has(name) || STANDARD_UTILITIES.has(name) || SHELL_NAME.test(name)) {
    refuse(`${name} is not installed, and this line needs a form of it`, shell.place);
  }
  const isPath = name.includes('/');
  const directories = isPath ? [''] : (shell.valueOf('PATH') ?? '').split(':');
  const exists = directories.some((directory) => {
    const path = pathFrom(shell.state.cwd, directory === '' ? name : `${directory}/${name}`);
    return shell.world.files.status(path) !== undefined;
  });
  shell.complain(`${prefix}${name}: ${exists ? 'Permission denied' : 'not found'}`);
  return {
    status: exists && (isPath || prefix !== '') ? 126 : 127,
    causes: shell.tracer.sought(name, false, shell.place),
  };
}

const appendsTo = (stream: Stream | undefined): string | undefined =>
  stream?.kind === 'file' && stream.written === undefined ? stream.path : undefined;

/** Its output is passed on only when it has ended, so it must not also have written to that file by name. */
async function startProgram(shell: Shell, call: ProgramCall & { readonly path: string }): Promise<Result> {
  const { world, state } = shell;
  if (call.words[0] === 'yes') refuse('this command writes without end', shell.place);
  const path = appendsTo(state.descriptors[1]);
  const before = path && contentOf(world.files, path);
  const result = await world.start(call);
  if (path && result.stdout && !isSameContent(before, contentOf(world.files, path))) refuseChanged(shell, path);
  return result;
}

/** `exec` does not use the shell's own utilities. */
export function runProgram(invocation: Invocation, forExec = false): Promise<void> | undefined {
  const { shell, name, args, because } = invocation;
  const words = [name];
  for (const { value } of args) words.push(value);
  const own = forExec ? undefined : SHELL_UTILITIES.get(name);
  const utility = own ?? UTILITIES.get(name);
  const command = new Command(shell, words);
  let answer: Result | undefined;
  try {
    answer = utility?.(command);
  } catch (thrown) {
    if (!(thrown instanceof ContentPending)) throw thrown;
    return thrown.content.load().then(() => runProgram(invocation, forExec));
  }
  if (own && answer?.stderr) {
    finish(shell, command, { ...answer, stderr: undefined }, because);
    for (const line of answer.stderr.replace(/\n$/, '').split('\n')) shell.complain(line);
  } else if (answer) finish(shell, command, answer, because);
  else if (own) refuse(`this line needs a rare form of ${name}`, shell.place);
  return answer ? undefined : runExternal(invocation, words, forExec);
}

async function runExternal(
  { shell, name, args, because }: Invocation,
  words: string[],
  forExec: boolean,
): Promise<void> {
  if (SHELL_NAME.test(name) && (await runShell(shell, args))) return;

  const found = findProgram(shell, name);
  const [, stdout, stderr] = shell.state.descriptors;
  const path = found && pathFrom(shell.state.cwd, found);
  const joinsOutputs = stdout === stderr || (appendsTo(stdout) ?? false) === appendsTo(stderr);
  const details = { path, place: shell.place, joinsOutputs, outputs: [stdout, stderr] as const, because, args };
  const call: ProgramCall & Command = Object.assign(new Command(shell, words), details);
  const stoodIn = await shell.world.standIn?.(call);
  if (stoodIn) return finish(shell, call, stoodIn, because);
  if (!found || !path) return finish(shell, call, notFound(shell, name, forExec ? 'exec: ' : ''), because);
  const options = await scriptOptions(call, path);
  if (options !== undefined && (await runScriptFile(shell, found, args, options))) return;
  finish(shell, call, await startProgram(shell, Object.assign(call, { path })), because);
}
