/** Why a macro of a configured header has its value, or is missing from it. */
import type { CauseId } from '../graph/causes.ts';
import { someOf } from '../kconfig/reasons.ts';
import type { Expression } from '../meson/syntax/ast.ts';
import { mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import { type Mention, type Site, stringOf } from './code.ts';
import { oncePer } from './indexes.ts';
import { nameSteps, tracerFor } from './names.ts';
import type { Question } from './question.ts';
import { assignmentBefore } from './reading.ts';
import type { Answer, Step } from './steps.ts';
import type { Tracer } from './tracer.ts';

export interface Macro {
  readonly name: string;
  readonly header: string;
  readonly value: string | boolean;
  readonly cause: CauseId | null;
}

export const isDefined = ({ value }: Macro): boolean => value !== false;

export const macrosOf = oncePer(({ record }: Build): readonly Macro[] =>
  record.headers.flatMap(({ path, macros }) =>
    macros.map(([name, value, cause]) => ({ name, header: path, value, cause })),
  ),
);

const entriesIn = oncePer(({ nodes }: Site) => {
  const entries = nodes.flatMap((node) => (node.kind === 'dict' ? node.entries : []));
  return new Map(entries.map(({ key, value }) => [stringOf(key), value]));
});

const SETTERS = ['set', 'set_quoted', 'set10'];

/** The calls that would set a macro. */
function setters(build: Build, name: string): Mention[] {
  return build.code
    .mentions(name)
    .filter(
      ({ site: { root }, node }) => root.kind === 'call' && SETTERS.includes(root.name) && root.positional[0] === node,
    );
}

/** For a variable that rests on nothing outside: where it got its value. */
function constantSteps({ causes, code }: Build, call: CauseId, given: Expression | undefined): Step[] {
  const id = given?.kind === 'variable' ? assignmentBefore(causes, given.name, call) : undefined;
  const place = id === undefined ? undefined : causes[id]?.place;
  return place ? [{ text: 'nothing changes this:', place, code: code.excerpt(place), because: [] }] : [];
}

/** In a loop over a dictionary that is written out: the entry whose key ends the macro's name. */
function entrySteps(tracer: Tracer, call: CauseId, name: string): Step[] | undefined {
  const { causes, code } = tracer.build;
  for (const id of (causes[call]?.because ?? []).flatMap((loop) => causes[loop]?.because ?? [])) {
    const { kind, place } = causes[id] ?? {};
    const table = kind === 'assignment' && place ? code.siteAround(place)?.root : undefined;
    const entry =
      table?.kind === 'dict' && table.entries.find(({ key }) => name.endsWith(`_${stringOf(key)?.toUpperCase()}`));
    if (entry) return tracer.part(id, entry.value);
  }
  return undefined;
}

/** Of a dictionary that a call is given, in place or through a variable: the entry of this name alone. */
function rowSteps(tracer: Tracer, call: CauseId, name: string): Step[] | undefined {
  const { causes, code } = tracer.build;
  for (const id of [call, ...(causes[call]?.because ?? [])]) {
    const { kind, place } = causes[id] ?? {};
    const site = place && (id === call || kind === 'assignment') ? code.siteAround(place) : undefined;
    const value = site && entriesIn(site).get(name);
    if (value) return tracer.partOrGuard(id, value);
  }
  return undefined;
}

export function macroSteps(tracer: Tracer, question: Question, { name, value, cause, header }: Macro): Step[] {
  const { build } = tracer;
  const place = cause === null ? undefined : build.causes[cause]?.place;
  if (cause === null || !place) return [];
  const call = build.code.siteAround(place)?.root;
  const step = (because: Step[]): Step[] => [{ text: '', place, code: build.code.excerpt(place), because }];
  if (call?.kind !== 'call' || !SETTERS.includes(call.name)) {
    return step(rowSteps(tracer, cause, name) ?? tracer.partOrGuard(cause, call));
  }
  const [key, given] = call.positional;
  const truth = typeof value === 'boolean' ? value : undefined;
  if (stringOf(key) !== undefined) {
    const steps = tracer.partOrGuard(cause, given, truth);
    return step(steps.length > 0 ? steps : constantSteps(build, cause, given));
  }
  // A loop copies a table into the header, so the name says more than the loop.
  const target = /^(.+)-config-target\.h$/.exec(header)?.[1];
  const named = nameSteps(tracer, { ...question, target: target ?? question.target }, name);
  return step(named ?? entrySteps(tracer, cause, name) ?? tracer.partOrGuard(cause, call));
}

function describe({ value }: Macro): string {
  return value === false ? 'is not defined' : value === true || value === '' ? 'is defined' : `is ${value}`;
}

/** One answer for each value that the macro has in some header. */
export function explainMacro(question: Question, name: string): Answer[] {
  const { build, target } = question;
  const isOtherTarget = ({ header }: Macro) =>
    target !== undefined && header.endsWith('-config-target.h') && header !== `${target}-config-target.h`;
  const everywhere = macrosOf(build).filter((macro) => macro.name === name && !isOtherTarget(macro));
  // A script may be filled in from the same table as a header.
  const inHeaders = everywhere.filter(({ header }) => header.endsWith('.h'));
  const found = inHeaders.length > 0 ? inHeaders : everywhere;
  const values = [...new Set(found.map(({ value }) => value))];
  if (found.length > 0) {
    return values.map((value) => {
      const alike = found.filter((macro) => macro.value === value);
      const macro = alike[0] as Macro;
      const headline = `${name} ${describe(macro)} in ${someOf(
        alike.map(({ header }) => header),
        2,
      )}`;
      return {
        kind: 'macro',
        name,
        on: isDefined(macro),
        headline,
        steps: macroSteps(tracerFor(question), question, macro),
      };
    });
  }
  const tracer = tracerFor(question);
  const skipped = setters(build, name).filter(({ site }) => !passage(build, site).ran);
  const steps = skipped.map((mention) => mentionStep(tracer, mention));
  return steps.length > 0 ? [{ kind: 'macro', name, on: false, headline: `${name} is not defined`, steps }] : [];
}

/** A name that is in no header: a variable of the configure stage, or one of a target's file. */
export function explainVariable(question: Question, name: string, variables: ReadonlyMap<string, string>): Answer[] {
  const steps = /^[A-Z]/.test(name) ? nameSteps(tracerFor(question), question, name) : undefined;
  if (!steps) return [];
  const value = variables.get(name);
  const headline = value === undefined ? `${name} is not defined` : `${name} is ${value || 'empty'} in config-host.mak`;
  return [{ kind: 'macro', name, on: value !== undefined, headline, steps }];
}
