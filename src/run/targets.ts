/** From the names that people give a target to the ones that Ninja knows. */
import { fileStem, joinPath, normalPath } from '../graph/files.ts';
import { fail } from '../host/diagnostics.ts';

interface Named {
  readonly name: string;
  readonly type: string;
  readonly subdir: string;
  readonly subproject: string;
  readonly outputs: readonly string[];
}

/** A run or alias target has no file. */
export function ninjaNames({ name, subproject, outputs }: Named): readonly string[] {
  return outputs.length > 0 ? outputs : [subproject ? `${subproject}@@${name}` : name];
}

const shortType = (target: Named): string => target.type.replace(/_target$/, '');

function answersTo(target: Named, name: string): boolean {
  const [file = ''] = target.outputs;
  const suffix = file.slice(file.lastIndexOf('/') + 1 + fileStem(file).length);
  return name === target.name || name === target.name + suffix;
}

/** Reads Meson's `[DIRECTORY/]NAME[.SUFFIX][:TYPE]`. A word that names no target is left for Ninja to judge. */
export function resolveTarget(word: string, targets: readonly Named[]): readonly string[] {
  if (word === 'all' || targets.some((target) => target.outputs.includes(word))) return [word];
  const [, directory, name = '', type] = /^(?:(.*)\/)?([^/]+?)(?::(\w+))?$/s.exec(word) ?? [];
  const matches = targets.filter(
    (target) =>
      answersTo(target, name) &&
      (type === undefined || type === shortType(target)) &&
      (directory === undefined || normalPath(directory) === normalPath(target.subdir)),
  );
  const [only, rival] = matches;
  if (rival) {
    const spellings = matches.map((target) => `${joinPath(target.subdir || '.', target.name)}:${shortType(target)}`);
    fail(`${matches.length} targets are named "${word}"`, { remedy: `Choose one of: ${spellings.join(', ')}` });
  }
  return only ? ninjaNames(only) : [word];
}
