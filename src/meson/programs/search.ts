/** Finding a program on the disk, with the interpreter that a script needs. */

import type { Program } from '../../graph/commands.ts';
import type { Machine } from '../../graph/toolchains.ts';
import type { Note } from '../../host/diagnostics.ts';
import { isExecutable, isFile } from '../../host/files.ts';
import { executableNames, splitSearchPath } from '../../host/path-search.ts';
import { basename, isAbsolute, joinVerbatim, onWindows } from '../../host/paths.ts';
import { readShebang } from '../../host/shebang.ts';
import { obstacleTo } from '../../host/start-failure.ts';
import type { Context } from '../interpreter/context.ts';
import { binaryEntry } from '../machines/machines.ts';

export function programOf(name: string, command: readonly string[]): Program {
  const path = command.findLast((word) => isAbsolute(word) && isFile(word)) ?? command.at(-1) ?? '';
  return { type: 'program', name, found: command.length > 0, command, path, machine: 'build' };
}

/** The Python that stands in where Meson would use the one that it runs on. */
export function ownPython({ run, probes }: Context): readonly string[] | undefined {
  const path = (): string | undefined => probes.findProgram('python3') ?? probes.findProgram('python');
  const named = run.request.ownPython ?? binaryEntry(run, 'build', 'python');
  const found = named ? undefined : path();
  return named ?? (found === undefined ? undefined : [found]);
}

/** The interpreter of a script, and all that follows it as one argument. As in Meson, `#` starts a comment. */
function interpreterWords(script: string): string[] | undefined {
  const [interpreter, ...rest] = readShebang(script) ?? [];
  const argument = rest.join(' ').replace(/ ?#.*/, '');
  return interpreter === undefined ? undefined : [interpreter, argument].filter(Boolean);
}

function throughInterpreter(context: Context, script: string): readonly string[] | undefined {
  const words = interpreterWords(script);
  if (!words) return undefined;
  const [first = '', ...rest] = words;
  const [interpreter = '', ...args] = basename(first) === 'env' ? rest : words;
  if (basename(interpreter) === 'python3') return [...(ownPython(context) ?? ['python3']), ...args, script];
  return onWindows ? [basename(interpreter), ...args, script] : [...words, script];
}

function commandAt(context: Context, path: string): readonly string[] | undefined {
  if (!onWindows) return isExecutable(path) ? [path] : isFile(path) ? throughInterpreter(context, path) : undefined;
  const native = executableNames(path, context.run.session.env).find(
    (it) => isFile(it) && /\.(exe|com|bat|cmd)$/i.test(it),
  );
  return native ? [native] : isFile(path) ? throughInterpreter(context, path) : undefined;
}

/** Looks in the directories, where a script need not be executable, and then on PATH. */
export function searchProgram(context: Context, name: string, directories: readonly string[]): Program {
  // Windows starts no script by itself, so there PATH is searched in the same way.
  const further = onWindows ? splitSearchPath(context.run.session.env.PATH) : [];
  for (const directory of isAbsolute(name) ? [''] : [...directories, ...further]) {
    const command = commandAt(context, joinVerbatim(directory, name));
    if (command) return programOf(name, command);
  }
  const path = basename(name) === name ? context.probes.findProgram(name) : undefined;
  return programOf(name, path === undefined ? [] : [path]);
}

/** The program that a machine file or a variable such as STRIP names, if it is there. */
export function configuredProgram(context: Context, machine: Machine, name: string): Program | undefined {
  const entry = binaryEntry(context.run, machine, name);
  const [first] = entry ?? [];
  if (!entry || first === undefined) return undefined;
  const program = entry.length > 1 || isAbsolute(first) ? programOf(name, entry) : searchProgram(context, first, []);
  return program.found ? program : undefined;
}

/** For a program that was not found: what is wrong with a file of that name, in the source directory or on PATH. */
export function notesOnUnusable({ run, sourceDir }: Context, name: string): Note[] {
  for (const candidate of [joinVerbatim(sourceDir, name), ...(basename(name) === name ? [name] : [])]) {
    const obstacle = obstacleTo(candidate, { env: run.session.env });
    if (obstacle) return [{ message: `${candidate} cannot start: ${obstacle}` }];
  }
  return [];
}
