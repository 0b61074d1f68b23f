/** Gives a script's variables new values for its last steps, which hand them to Meson. */
import { basename, dirname } from '../../host/paths.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { Source } from '../../shell/source.ts';
import type { Request } from '../script/attempts.ts';
import type { Runner } from '../script/runner.ts';
import type { Changes } from './changes.ts';
import { withWords } from './words.ts';

/** The variables that the script has left with other values than the checks want. */
function differences({ script: { shell } }: Runner, { settings, insertions }: Changes): [string, string][] {
  const wanted = new Map(settings);
  for (const { list, words, atEnd } of insertions)
    wanted.set(list, withWords(wanted.get(list) ?? shell.valueOf(list) ?? '', words, atEnd));
  return [...wanted].filter(([name, value]) => /^[A-Za-z_]\w*$/.test(name) && value !== (shell.valueOf(name) ?? ''));
}

/** The top-level commands that start Meson, begin the machine file, and begin the files of the targets. */
function handOverCommands({ source, context }: Request, { script, tracer }: Runner): number[] {
  const { commands } = source.syntax;
  const firstToWrite = (isWanted: (path: string) => boolean): number => {
    const all = tracer.causes?.all ?? [];
    let cause = all.find(({ kind, text }) => kind === 'write' && isWanted(unescapeCharacters(text)));
    while (cause?.under !== undefined) cause = all[cause.under];
    const line = cause?.place?.line ?? 0;
    return commands.findLastIndex((command) => source.placeOf(command).line <= line);
  };
  const isTargetFile = (path: string): boolean =>
    basename(path) === 'config-target.mak' && dirname(dirname(path)) === context.session.buildDir;
  const isMachineFile = (path: string): boolean => basename(path).startsWith('config-meson.');
  return [...new Set([script.position, firstToWrite(isMachineFile), firstToWrite(isTargetFile)])];
}

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** The script with assignments before those commands, on their own lines. Nothing, if no variable would change. */
export function amendedScript(request: Request, runner: Runner, changes: Changes): Source | undefined {
  const { source, context } = request;
  const changed = differences(runner, changes);
  if (changed.length === 0) return undefined;
  const assignments = changed.map(([name, value]) => `${name}=${quoted(value)}; `).join('');
  const indexes = handOverCommands(request, runner);
  const lines = source.written.split('\n');
  for (const command of source.syntax.commands.filter((_, index) => indexes.includes(index)).reverse()) {
    const { line, column = 1 } = source.placeOf(command);
    const text = lines[line - 1] ?? '';
    lines[line - 1] = text.slice(0, column - 1) + assignments + text.slice(column - 1);
  }
  return new Source(lines.join('\n'), context.tree.script?.file ?? 'configure');
}
