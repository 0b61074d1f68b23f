/** Commands that a real shell would start as a program: built-in utilities, stand-ins, other scripts and real programs. */
import type { CauseId } from '../graph/causes.ts';
import type { Environment } from '../host/environment.ts';
import { readStart } from '../host/files.ts';
import { executableNames, splitSearchPath } from '../host/path-search.ts';
import { onWindows } from '../host/paths.ts';
import type { Invocation } from './builtins/index.ts';
import { unescapeCharacters } from './bytes.ts';
import { whenLoaded } from './redirections.ts';
import { runInnerScript } from './run.ts';
import type { Argument, Shell } from './shell.ts';
import { refuse, Source } from './source.ts';
import { pathFrom, type StagedFiles } from './staged-files.ts';
import { NO_CAUSES } from './tracer.ts';
import type { Call, ProgramCall, Result } from './types.ts';
import { SHELL_UTILITIES, UTILITIES } from './utilities/index.ts';

/** A script may count on these. Where one is absent, "not found" would be an answer that no POSIX system gives. */
const STANDARD_UTILITIES = new Set(
  `awk basename bc cat chmod cksum cmp comm cp cut date dd diff dirname env expand expr file find fold getconf grep head id
  join ln ls mkdir mv od paste rm rmdir sed sleep sort tail tee touch tr uname uniq wc xargs`.split(/\s+/),
);

const SHELL_NAME = /^(?:\/usr)?(?:\/bin\/)?(?:sh|dash)$/;
const SHELL_SHEBANG = /^#![ \t]*(?:\/usr\/bin\/env[ \t]+|(?:\/usr)?\/bin\/)(?:sh|dash)(?:[ \t]+-([aefuC]+))?[ \t]*\n/;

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
    this.inputIsFile = stdin?.kind === 'input' && stdin.isFile;
  }

  environment(): Environment {
    return this.#shell.environment();
  }

  input(): string {
    const stdin = this.#shell.state.descriptors[0];
    this.hasRead = true;
    return stdin?.kind === 'input' ? stdin.text : '';
  }
}

/** The path of a program, or of a file for `.`, as the script would write it. */
export function findProgram(shell: Shell, name: string, access: 'execute' | 'read' = 'execute'): string | undefined {
  const { files } = shell.world;
  const isUsable = (candidate: string): boolean => {
    const path = pathFrom(shell.state.cwd, candidate);
    return files.status(path)?.kind === 'file' && files.permits(path, access);
  };
  const names = access === 'read' ? [name] : [...executableNames(name, { PATHEXT: shell.valueOf('PATHEXT') }), name];
  if (name.includes('/')) return names.find(isUsable);
  const supplied = access === 'execute' ? shell.world.locate?.(name) : undefined;
  if (supplied !== undefined || name === '') return supplied;
  const searchPath = shell.valueOf('PATH') ?? '';
  for (const directory of onWindows ? splitSearchPath(searchPath) : searchPath.split(':')) {
    const candidates = [...new Set(names)].map((each) => (directory === '' ? each : `${directory}/${each}`));
    const found = candidates.find(isUsable);
    if (found !== undefined) return files.disk.toScript(found);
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
  shell.status = stdout && !shell.write(1, stdout, grounds) ? 1 : status;
  if (stderr) shell.write(2, stderr, grounds);
}

/** Only the start of a file on the disk is read, since most programs are large and no scripts. */
async function shebangOf({ files }: Command, path: string): Promise<RegExpExecArray | null> {
  if (files.staged(path)) return SHELL_SHEBANG.exec((await whenLoaded(() => files.read(path))) ?? '');
  const real = unescapeCharacters(files.realPath(path) ?? path);
  return SHELL_SHEBANG.exec(files.permits(path, 'read') ? (readStart(real, 128)?.toString('latin1') ?? '') : '');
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

function notFound(shell: Shell, name: string): Result {
  if (UTILITIES.has(name) || STANDARD_UTILITIES.has(name) || SHELL_NAME.test(name)) {
    refuse(`${name} is not installed, and this line needs a form of it`, shell.place);
  }
  const exists = name.includes('/') && shell.world.files.status(pathFrom(shell.state.cwd, name)) !== undefined;
  shell.complain(`${name}: ${exists ? 'Permission denied' : 'not found'}`);
  return { status: exists ? 126 : 127 };
}

export async function runProgram({ shell, name, args, because }: Invocation): Promise<void> {
  const words = [name, ...args.map(({ value }) => value)];
  const command = new Command(shell, words);
  const own = SHELL_UTILITIES.get(name);
  const utility = own ?? UTILITIES.get(name);
  const answer = utility && (await whenLoaded(() => utility(command)));
  if (answer) return finish(shell, command, answer, because);
  if (own) refuse(`this line needs a rare form of ${name}`, shell.place);
  if (SHELL_NAME.test(name) && (await runShell(shell, args))) return;

  const found = findProgram(shell, name);
  const [, stdout, stderr] = shell.state.descriptors;
  const path = found && pathFrom(shell.state.cwd, found);
  const details = {
    path,
    place: shell.place,
    joinsOutputs: stdout === stderr,
    outputs: [stdout, stderr] as const,
    because,
    args,
  };
  const call: ProgramCall & Command = Object.assign(new Command(shell, words), details);
  const stoodIn = await shell.world.standIn?.(call);
  if (stoodIn) return finish(shell, call, stoodIn, because);
  if (!found || !path) return finish(shell, call, notFound(shell, name), because);
  const shebang = await shebangOf(call, path);
  if (shebang && (await runScriptFile(shell, found, args, shebang[1] ?? ''))) return;
  finish(shell, call, await shell.world.start(Object.assign(call, { path })), because);
}
