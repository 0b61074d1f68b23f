/** Turns the answers of the checks into changes to what the script has made. */

import { splitFlag } from '../flags/flag-table.ts';
import type { Judge, Outcome } from './judge.ts';
import { attemptsOf, blameCheck } from './references.ts';
import type { ScriptResults } from './script-results.ts';
import type { Check } from './types.ts';
import type { Insertion } from './words.ts';

/** Its texts are escaped as a script's values are. */
export interface Changes {
  /** For config-host.mak. A name may start with `export ` and end in `+`. */
  readonly provided: Map<string, string>;
  /** What config-host.mak loses, unless it is provided. */
  readonly withdrawn: Set<string>;
  readonly insertions: Insertion[];
  /** Variables of the script. */
  readonly settings: Map<string, string>;
  readonly options: Map<string, { readonly value: string; readonly outcome: Outcome }>;
  readonly machineEntries: [entry: string, words: string][];
  readonly files: Map<string, string>;
}

const NAMES_OTHER_RESULT = /\{(?:[\w-]+\.|set:)/;

/** All that a check may write, whatever its answer: `NAME` or `NAME=VALUE`. */
export function provisionsOf(check: Check): string[] {
  const provided = [...attemptsOf(check), check.otherwise].flatMap((effects) => effects?.provides ?? []);
  return [...provided, ...(check.providesUnseen ?? [])];
}

/** Whether a check speaks for the feature behind a variable, and does not merely add to what the script has found. */
function decides(script: ScriptResults, { name, flag, listed }: Check, provision: string): boolean {
  const { head: variable, value = '' } = splitFlag(provision);
  const isNamesake = name.split(/[-_]/).every((word) => variable.split('_').includes(word.toUpperCase()));
  if (isNamesake) return true;
  if (NAMES_OTHER_RESULT.test(value) || variable.endsWith('+')) return false;
  return flag !== undefined || listed !== undefined || script.settingOf(name) !== undefined;
}

async function insertionsAsScript(
  script: ScriptResults,
  text: string,
  fill: (template: string) => Promise<string>,
): Promise<Insertion[]> {
  const [marker = '', template] = text.split(' <- ');
  const given = template === undefined ? undefined : await fill(template);
  return script.syntax.additionsOf(marker).map(({ list, words, atEnd }) => {
    const expanded = words.replace(/\$\{(\w+)\}|\$(\w+)/g, (_, braced, bare) => script.value(braced ?? bare) ?? '');
    // Only the script can run a command that stands among the words.
    return { list, atEnd, words: given ?? (/[$`]/.test(expanded) ? marker.replace(/^\w+: /, '') : expanded) };
  });
}

export async function collectChanges(
  script: ScriptResults,
  judge: Judge,
  outcomes: readonly Outcome[],
): Promise<Changes> {
  const changes: Changes = {
    provided: new Map(),
    withdrawn: new Set(),
    insertions: [],
    settings: new Map(),
    options: new Map(),
    machineEntries: [],
    files: new Map(),
  };
  for (const outcome of outcomes) {
    const { check, found, effects, fields } = outcome;
    const fill = (template: string): Promise<string> =>
      judge.fill(template, fields).catch((error) => blameCheck(error, check));
    const filled = (table: Readonly<Record<string, string>> = {}): Promise<[string, string][]> =>
      Promise.all(Object.entries(table).map(async ([key, text]): Promise<[string, string]> => [key, await fill(text)]));

    for (const provision of provisionsOf(check))
      if (decides(script, check, provision)) changes.withdrawn.add(splitFlag(provision).head);
    const provisions = [
      ...effects.flatMap(({ provides = [] }) => provides),
      ...((found && check.providesUnseen) || []),
    ];
    for (const { head, value = 'y' } of provisions.map(splitFlag)) changes.provided.set(head, await fill(value));

    // The script's Meson command line may read the flag's variable.
    const toggle = check.flag === undefined ? undefined : script.syntax.switchOf(check.flag);
    const answer = found ? toggle?.on : toggle?.off;
    if (toggle && answer !== undefined) changes.settings.set(toggle.variable, answer);

    for (const { sets, adds, addsAsScript = [], options, machineFile, files } of effects) {
      for (const [name, value] of await filled(sets)) changes.settings.set(name, value);
      for (const [list, words] of await filled(adds)) changes.insertions.push({ list, words, atEnd: true });
      for (const text of addsAsScript) changes.insertions.push(...(await insertionsAsScript(script, text, fill)));
      for (const [key, value] of await filled(options)) changes.options.set(key, { value, outcome });
      changes.machineEntries.push(...(await filled(machineFile)));
      for (const [path, text] of await filled(files)) changes.files.set(path, text);
    }
  }
  return changes;
}
