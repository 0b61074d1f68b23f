/** The edge of any command that a project names: of a custom target, a generator or a run target. */
import type { CommandWord } from '../../graph/commands.ts';
import type { EnvironmentChange } from '../../graph/environment.ts';
import { isAbsolutePath, parentPath } from '../../graph/files.ts';
import { isBuildTarget, outputPath } from '../../graph/targets.ts';
import { isWindowsLike } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import { libraryDirectories } from '../flags/run-paths.ts';
import type { Layout } from '../layout.ts';
import type { Invocation } from '../ninja/commands.ts';
import { type Edge, escapeText, escapeValue } from '../ninja/file.ts';
import type { Writer } from './context.ts';

export interface Step extends Pick<Edge, 'outputs' | 'inputs' | 'implicit'>, Invocation {
  readonly description: string;
  readonly depfile?: string | undefined;
  readonly console?: boolean | undefined;
}

/**
 * Meson leaves the word `&&` to the shell, so the variables and redirections reach only the first program. Where it has
 * to store the whole command in a file for its own wrapper to run, the word is an ordinary argument.
 */
function obeysAnd({ layout, commands }: Writer, { command, environment = [], capture, feed }: Step): boolean {
  if (commands.syntax.windows || !command.includes('&&')) return false;
  const redirected = capture !== undefined || feed !== undefined;
  if (environment.length > 0 && (redirected || environment.some(({ action }) => action !== 'set'))) return false;
  const { runsHere, exeWrapper } = layout.graph.toolchains.host;
  const isWrapped = !runsHere && exeWrapper?.every((word, index) => command[index] === word);
  return !isWrapped && !command.some((word) => word.includes('\n'));
}

function chained(layout: Layout, invocation: Invocation, splits: boolean): Invocation {
  const { command } = invocation;
  const end = splits ? command.indexOf('&&') : -1;
  const mayNotStart = layout.mayNotStart(command[0] ?? '');
  if (end < 0) return mayNotStart ? { ...invocation, mayNotStart } : invocation;
  const next = chained(layout, { command: command.slice(end + 1) }, true);
  return { ...invocation, command: command.slice(0, end), mayNotStart, next };
}

export function writeStep(writer: Writer, step: Step): void {
  const { ninja, commands, pools, layout } = writer;
  const { outputs, inputs, depfile } = step;
  const rule = ninja.rule(depfile ? 'CUSTOM_COMMAND_DEP' : 'CUSTOM_COMMAND', () => ({
    command: '$COMMAND',
    ...(depfile && { deps: 'gcc', depfile: '$DEPFILE' }),
    description: '$DESC',
    restat: '1',
  }));
  const variables = {
    COMMAND: commands.line(chained(layout, step, obeysAnd(writer, step))),
    DESC: escapeText(step.description),
    DEPFILE: depfile && escapeValue(depfile),
    pool: step.console ? 'console' : pools.local,
  };
  ninja.build({ outputs, rule, inputs, implicit: [...new Set(step.implicit)], variables });
}

/** The words that anything but a string stands for in a command. */
function wordsOf(layout: Layout, word: Exclude<CommandWord, string>): readonly string[] {
  if (word.type === 'program') return word.command;
  if (word.type === 'file') return [layout.file(word)];
  return [isBuildTarget(word) ? layout.absolute(outputPath(word)) : outputPath(word)];
}

/** The files that a command must be run again for. */
export function filesOf(layout: Layout, command: readonly CommandWord[]): string[] {
  return command.flatMap((word) => {
    if (typeof word === 'string') return [];
    if (word.type !== 'program') return layout.files([word]);
    return isAbsolutePath(word.path) ? [layout.local(word.path)] : [];
  });
}

/** Windows has no run paths, so the DLLs of the programs in a command are found through a variable. */
function dllSearchPath(layout: Layout, command: readonly CommandWord[]): EnvironmentChange[] {
  const programs = command.filter((word) => typeof word !== 'string').filter((word) => word.type === 'executable');
  return programs.flatMap((program) => {
    const values = isWindowsLike(layout.machine(program)) ? libraryDirectories(layout, program) : [];
    if (values.length === 0) return [];
    const name = layout.isForeign(program) ? 'WINEPATH' : 'PATH';
    return [{ action: 'prepend', name, values: values.map((it) => layout.absolute(it)), separator: ';' }];
  });
}

function startWords(layout: Layout, program: CommandWord): readonly string[] {
  if (typeof program === 'string') return [program];
  const words = wordsOf(layout, program);
  if (program.type !== 'program' && !isBuildTarget(program)) {
    return words.map((path) => (parentPath(path) === '' ? `./${path}` : path));
  }
  const { runsHere, exeWrapper } = layout.graph.toolchains[program.machine];
  if (runsHere) return words;
  if (exeWrapper) return [...exeWrapper, ...words];
  return fail(`the build has to run "${program.name}", which is made for the host machine and does not run here`, {
    remedy: 'Build it with native: true, or name an exe_wrapper in the cross file.',
  });
}

/** `expand` fills in the placeholders of each string after the program. */
export function invocationOf(
  layout: Layout,
  {
    command,
    environment,
  }: { readonly command: readonly CommandWord[]; readonly environment: readonly EnvironmentChange[] },
  expand: (word: string) => readonly string[],
): Invocation {
  return {
    command: command.flatMap((word, index) => {
      if (index === 0) return startWords(layout, word);
      return typeof word === 'string' ? expand(word) : wordsOf(layout, word);
    }),
    environment: [...environment, ...dllSearchPath(layout, command)],
  };
}

/** Fills in `@SOURCE_ROOT@` and the other names of directories. Paths are written with forward slashes. */
export function substituteDirectories(
  layout: Layout,
  word: string,
  more: Readonly<Record<string, () => string>>,
): string {
  const values: Readonly<Record<string, () => string>> = {
    SOURCE_ROOT: () => layout.sourceRoot,
    BUILD_ROOT: () => '.',
    ...more,
  };
  return word.replaceAll('\\', '/').replace(/@([A-Z_]+)@/g, (whole, name: string) => values[name]?.() ?? whole);
}
