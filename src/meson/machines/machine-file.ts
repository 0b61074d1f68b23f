/** Cross and native files. */
import { DiagnosticError, fail, type Place } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { isFile } from '../../host/files.ts';
import type { Inputs } from '../../host/inputs.ts';
import { splitSearchPath } from '../../host/path-search.ts';
import { dirname, join, resolve } from '../../host/paths.ts';
import { evaluateConstant } from '../interpreter/constant.ts';
import type { Value } from '../interpreter/values.ts';
import { type IniEntry, parseIni } from '../options/ini.ts';
import type { Expression } from '../syntax/ast.ts';
import { parse } from '../syntax/parser.ts';

interface MachineEntry {
  readonly value: Value;
  readonly place: Place;
}

export type MachineSection = ReadonlyMap<string, MachineEntry>;
export type MachineFile = ReadonlyMap<string, MachineSection>;

/** A name that is no file here may be one that is installed under the XDG data directories. */
export function locateMachineFile(name: string, kind: 'cross' | 'native', sourceDir: string, env: Environment): string {
  const shared = [
    env.XDG_DATA_HOME ?? join(env.HOME ?? '', '.local/share'),
    ...splitSearchPath(env.XDG_DATA_DIRS ?? '/usr/local/share:/usr/share'),
  ];
  const places = [resolve(name), resolve(sourceDir, name), ...shared.map((it) => resolve(it, 'meson', kind, name))];
  return places.find(isFile) ?? fail(`there is no ${kind} file ${name}`);
}

function evaluate(name: string, { value, place }: IniEntry, scope: ReadonlyMap<string, Value>): Value {
  if (/[\s'"]/.test(name)) fail(`${name} is not a valid name`, { place, remedy: 'Leave out spaces and quotes.' });
  try {
    // A backslash is a plain character in these files, for the sake of Windows paths.
    const [expression] = parse(`(${value.replaceAll('\\', '\\\\')}\n)`, place.file).statements;
    return evaluateConstant(expression as Expression, scope);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const problem = value === '' ? 'it is empty' : error.diagnostic.message;
    return fail(`the value of ${name} is malformed: ${problem}`, { place, remedy: error.diagnostic.remedy });
  }
}

/** An entry can use the constants, and the entries before it in its own section. */
function evaluateSection(entries: Iterable<[string, IniEntry]>, scope: Map<string, Value>): MachineSection {
  const section = new Map<string, MachineEntry>();
  for (const [name, entry] of entries) {
    const value = evaluate(name, entry, scope);
    section.set(name, { value, place: entry.place });
    scope.set(name, value);
  }
  return section;
}

/** Several files are layers of one: a later entry replaces an earlier one before any is evaluated. */
export function readMachineFiles(paths: readonly string[], sourceDir: string, inputs: Inputs): MachineFile {
  const merged = new Map<string, Map<string, IniEntry>>();
  for (const path of paths) {
    const text = inputs
      .read(path)
      .replaceAll('@GLOBAL_SOURCE_ROOT@', () => sourceDir)
      .replaceAll('@DIRNAME@', () => dirname(path));
    for (const [title, entries] of parseIni(text, path)) {
      merged.set(title, new Map([...(merged.get(title) ?? []), ...entries]));
    }
  }
  const constants = new Map<string, Value>([
    ['True', true],
    ['False', false],
  ]);
  evaluateSection(merged.get('constants') ?? [], constants);
  merged.delete('constants');
  return new Map([...merged].map(([title, entries]) => [title, evaluateSection(entries, new Map(constants))]));
}
