/** Finds what a fork's script does and no check covers, so that it is never left out in silence. */
import { FRAME_SETTINGS, REPEATED_WORDS, TABLED_LISTS } from '../../../build-defs/checks/frame.ts';
import type { Diagnostic } from '../../host/diagnostics.ts';
import { basename } from '../../host/paths.ts';
import type { Check, Effects } from '../declared/types.ts';
import { flagsOfScope, matchFlag } from '../flags/flag-table.ts';
import { type Alteration, alterationsOf } from './alterations.ts';
import { type Catalogue, effectsOf, markersOf, splitVariable, variablesOf } from './catalogue.ts';
import { DECLARE_REMEDY, makesOwnChecks, unknownVariables } from './detect.ts';
import { isUnconditional } from './flag-lists.ts';
import { isUnknownCommand, passedOver, runsProgram } from './opaque.ts';
import { addsWords, type Outline } from './outline.ts';
import { warningsOfReworded } from './reworded.ts';
import { type Arm, assignmentsIn, type Block, flatten, type Statement, variablesReadBy } from './shell/syntax.ts';
import { targetTables } from './target-files.ts';

/** The script's variables that checks read or decide. */
function knownSettings(outline: Outline, catalogue: Catalogue): Set<string> {
  const known = new Set(FRAME_SETTINGS);
  for (const [, name = ''] of JSON.stringify(catalogue.all).matchAll(/(?:set:|"setting":")(\w+)/g)) known.add(name);
  for (const { flag } of catalogue.expected) known.add((flag && outline.switchFor(flag)?.setting) ?? '');
  for (const { sets = {} } of catalogue.expected.flatMap(effectsOf))
    for (const name of Object.keys(sets)) known.add(name);
  return known;
}

const declaredChecks = (catalogue: Catalogue): Check[] =>
  catalogue.all.filter(({ name }) => catalogue.isDeclared(name));

/** A word that the script computes cannot be compared, so any declaration for the same list stands for it. */
function covers(effects: readonly Effects[], { field, name, words }: Alteration): boolean {
  const texts = effects.flatMap((effect) => [
    ...Object.entries(effect[field] ?? {}).flatMap(([key, text]) =>
      key === name || (field === 'files' && basename(name) === basename(key)) ? text : [],
    ),
    ...(effect.provides ?? []).map(splitVariable).flatMap(([key, text]) => (key === name ? text : [])),
  ]);
  const declared = texts.flatMap((text) => text.split(/\s+/));
  const isComputed = [...words, ...declared].some((word) => /[${]/.test(word));
  return texts.length > 0 && (isComputed || words.every((word) => declared.includes(word)));
}

/** An older script's options count only among its checks: its flags and its Meson command line are read as tables. */
export function undeclaredAlterations(outline: Outline, catalogue: Catalogue): Diagnostic[] {
  const effects = declaredChecks(catalogue).flatMap(effectsOf);
  const amongChecks = new Set(flatten(outline.body).flatMap((part) => ('line' in part ? part.line : [])));
  const isOlder = makesOwnChecks(outline.text);
  const isRead = ({ field, line }: Alteration): boolean => isOlder && field === 'options' && !amongChecks.has(line);
  return alterationsOf(outline, (alteration) => isRead(alteration) || covers(effects, alteration));
}

/** Lines of config-target.mak that hang on a test of the machine which no check makes. */
function unknownTargetLines(outline: Outline, catalogue: Catalogue): Diagnostic[] {
  const tables = targetTables(outline) ?? [];
  if (tables.length === 0) return [];
  const known = knownSettings(outline, catalogue);
  const own = new Set(assignmentsIn(tables).map(({ name }) => name));
  const tested = new Set(assignmentsIn(passedOver(outline.body, runsProgram)).map(({ name }) => name));
  const isOpaque = (test: Block): boolean =>
    runsProgram(test) ||
    [...variablesReadBy(test)].some((name) => tested.has(name) && !known.has(name) && !own.has(name));
  return passedOver(tables, isOpaque).flatMap((part) => {
    if (part.kind !== 'command' || !part.into?.includes('config_target_mak')) return [];
    const name = /\w+/.exec(part.words[1] ?? '')?.[0] ?? 'a line';
    return {
      message: `this tree's configure may write ${name} to config-target.mak, after a test that tsconfigure does not know`,
      place: { file: outline.file, line: part.line },
      remedy: `${DECLARE_REMEDY} The field is "sets".`,
    };
  });
}

/** The arms that run something, or set something on which the script acts, in a way that no check describes. */
export function unknownArms(outline: Outline, catalogue: Catalogue): Arm[] {
  const known = knownSettings(outline, catalogue);
  const actedOn = variablesReadBy(outline.body);
  const stageFlags = flagsOfScope('run', 'project', 'emulator');
  const isStages = (pattern: string): boolean => matchFlag(pattern.replace(/-\*$/, '-ARCH='), stageFlags) !== undefined;
  const isUnknown = (part: Statement): boolean =>
    part.kind === 'assignment' ? actedOn.has(part.name) && !known.has(part.name) : isUnknownCommand(part);
  return outline.arms.filter(({ body, patterns }) => flatten(body).some(isUnknown) && !patterns.some(isStages));
}

export const flagOfArm = ({ patterns }: Arm): string => patterns[0]?.replace(/\*.*/, '') ?? '';

export function warningsOfUnknown(outline: Outline, catalogue: Catalogue, arms: readonly Arm[]): Diagnostic[] {
  const { file } = outline;
  const claimed = new Set(catalogue.all.flatMap(markersOf).flatMap((marker) => outline.additionsOf(marker)));
  const declaredLists = declaredChecks(catalogue).flatMap((check) =>
    effectsOf(check)
      .flatMap(({ adds = {} }) => Object.entries(adds))
      .flatMap(([list, words]) =>
        words
          .replace('{accepted}', () => check.accepts ?? '')
          .split(' ')
          .map((word) => `${list}: ${word}`),
      ),
  );
  const additions = outline.additions.filter(
    (addition) =>
      !TABLED_LISTS.has(addition.name) &&
      !isUnconditional(outline, addition) &&
      !claimed.has(addition) &&
      ![...REPEATED_WORDS, ...declaredLists].some((marker) => addsWords(addition, marker)),
  );
  const provided = new Set(catalogue.expected.flatMap(variablesOf).map((name) => name.replace(/\+$/, '')));
  return [
    ...unknownVariables(outline.text, file, provided),
    ...undeclaredAlterations(outline, catalogue),
    ...warningsOfReworded(outline, catalogue),
    ...unknownTargetLines(outline, catalogue),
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
