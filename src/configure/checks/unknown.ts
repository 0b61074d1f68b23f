/** Finds what a fork's script does and no check covers, so that it is never left out in silence. */
import { FRAME_SETTINGS, TABLED_LISTS } from '../../../build-defs/checks/frame.ts';
import type { Diagnostic } from '../../host/diagnostics.ts';
import { flagsOfScope, matchFlag } from '../flag-table.ts';
import { type Catalogue, effectsOf, markersOf, variablesOf } from './catalogue.ts';
import { DECLARE_REMEDY, unknownVariables } from './detect.ts';
import { isUnconditional } from './flag-lists.ts';
import { addsWords, type Outline } from './outline.ts';
import { type Arm, flatten, type Statement, variablesReadBy } from './shell/syntax.ts';

const UNDERSTOOD_COMMANDS = new Set([
  ':',
  '[',
  'test',
  'echo',
  'error_exit',
  'exit',
  'add_to',
  'meson_option_add',
  'meson_option_parse',
]);

/** The arms that run something, or set something on which the script acts, in a way that no check describes. */
export function unknownArms(outline: Outline, catalogue: Catalogue): Arm[] {
  const known = new Set(FRAME_SETTINGS);
  for (const [, name = ''] of JSON.stringify(catalogue.all).matchAll(/(?:set:|"setting":")(\w+)/g)) known.add(name);
  for (const { flag } of catalogue.expected) known.add((flag && outline.switchFor(flag)?.setting) ?? '');
  const actedOn = variablesReadBy(outline.body);
  const stageFlags = flagsOfScope('run', 'project', 'emulator');
  const isStages = (pattern: string): boolean => matchFlag(pattern.replace(/-\*$/, '-ARCH='), stageFlags) !== undefined;
  const isUnknown = (part: Statement): boolean =>
    part.kind === 'assignment'
      ? actedOn.has(part.name) && !known.has(part.name)
      : part.kind === 'command' && !UNDERSTOOD_COMMANDS.has(part.words[0] ?? ':');
  return outline.arms.filter(({ body, patterns }) => flatten(body).some(isUnknown) && !patterns.some(isStages));
}

export const flagOfArm = ({ patterns }: Arm): string => patterns[0]?.replace(/\*.*/, '') ?? '';

export function warningsOfUnknown(outline: Outline, catalogue: Catalogue, arms: readonly Arm[]): Diagnostic[] {
  const { file } = outline;
  const markers = ['$flag', '-Wl,$flag', ...catalogue.all.flatMap(markersOf)];
  const declaredLists = catalogue.all
    .filter(({ name }) => catalogue.isDeclared(name))
    .flatMap(effectsOf)
    .flatMap(({ adds = {} }) => Object.values(adds).flatMap((words) => words.split(' ')));
  const additions = outline.additions.filter(
    (addition) =>
      !TABLED_LISTS.has(addition.name) &&
      !isUnconditional(outline, addition) &&
      ![...markers, ...declaredLists].some((marker) => addsWords(addition, marker)),
  );
  const provided = new Set(catalogue.expected.flatMap(variablesOf).map((name) => name.replace(/\+$/, '')));
  return [
    ...unknownVariables(outline.text, file, provided),
    ...arms.map((arm) => ({
      message: `this tree's configure takes ${flagOfArm(arm)}, which tsconfigure does not know`,
      place: { file, line: arm.line },
      remedy: DECLARE_REMEDY,
    })),
    ...additions.map(({ name, value, line }) => ({
      message: `this tree's configure may set ${name}=${value}, which tsconfigure does not know and leaves out`,
      place: { file, line },
      remedy: DECLARE_REMEDY,
    })),
  ];
}
