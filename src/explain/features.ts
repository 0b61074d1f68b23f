/** Whether each feature option ended up on, and why. An option on `auto` does not say so by itself. */
import type { OptionReport } from '../configure/result-types.ts';
import type { Cause, CauseId } from '../graph/causes.ts';
import type { Requirement } from '../host/diagnostics.ts';
import { formatOptionValue } from '../meson/options/values.ts';
import { Build } from './build.ts';
import { checkStep, featureFlag, optionStep } from './leaves.ts';
import { isDefined, macroSteps, macrosOf } from './macros.ts';
import { type Question, tracerFor } from './names.ts';
import { Reading, truthOfState } from './reading.ts';
import { type Answer, allSteps, type Step, waysForward } from './steps.ts';
import type { Tracer } from './tracer.ts';

export interface Feature {
  readonly name: string;
  readonly description: string;
  readonly enabled: boolean;
  /** One line. */
  readonly reason: string;
  readonly steps: readonly Step[];
  /** What it lacks, when it is off. */
  readonly requirements: readonly Requirement[];
}

interface Outcome {
  readonly on: boolean;
  readonly steps: readonly Step[];
}

/** Letters and digits only, without the usual prefixes: `CONFIG_LIBCAP_NG`, `have_cap_ng` and `cap-ng` are alike. */
const stem = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^.*:/, '')
    .replace(/^(config|have|use|with|build)[_-]/, '')
    .replace(/^lib/, '')
    .replace(/[^a-z0-9]/g, '');

/** For each cause, whether it rests on a read of this option: by value, or through a branch that was or was not taken. */
function restingOn(causes: readonly Cause[], option: string): { near: CauseId[]; all: Uint8Array } {
  const all = new Uint8Array(causes.length);
  const near: CauseId[] = [];
  const first = causes.findIndex(({ kind, text }) => kind === 'option' && text === option);
  const isOption = (id: CauseId): boolean => causes[id]?.kind === 'option' && causes[id].text === option;
  const rests = (id: CauseId | undefined): boolean => id !== undefined && all[id] === 1;
  for (let id = first; first >= 0 && id < causes.length; id++) {
    const { kind, because, under, unless } = causes[id] as Cause;
    if (!(isOption(id) || rests(under) || rests(unless) || because.some(rests))) continue;
    all[id] = 1;
    if ((kind === 'assignment' || kind === 'condition') && because.some(isOption)) near.push(id);
  }
  return { near, all };
}

/** A condition such as `get_option('x').allowed() and ...` holds only when the feature is in use. */
function conditionOutcome(tracer: Tracer, id: CauseId): Outcome | undefined {
  const { kind, text, place, because } = tracer.build.causes[id] as Cause;
  const root = place && tracer.build.code.siteAround(place)?.root;
  if (kind !== 'condition' || !root || new Reading(tracer.build.causes, root, because).within(root).length === 0)
    return undefined;
  const code = tracer.build.code.excerpt(root.place);
  if (root.kind === 'not' || !/\.(allowed|found)\(\)|^not get_option\('[^']+'\)\.auto/.test(code)) return undefined;
  return { on: text === 'true', steps: tracer.cause(id) };
}

/** The macro that is named for the feature decides; else the variable that is; else what first used the option. */
function outcomeOf(tracer: Tracer, question: Question, name: string): Outcome | undefined {
  const { build } = tracer;
  const { causes } = build;
  const { near, all } = restingOn(causes, name);
  const wanted = stem(name);
  const macro = macrosOf(build).find(
    (found) =>
      found.cause !== null && all[found.cause] && typeof found.value === 'boolean' && stem(found.name) === wanted,
  );
  if (macro) return { on: isDefined(macro), steps: macroSteps(tracer, question, macro) };

  const hasVerdict = (id: CauseId): boolean =>
    causes[id]?.kind === 'assignment' && all[id] === 1 && truthOfState(causes[id].detail) !== undefined;
  const lastOf = (test: (variable: string) => boolean): CauseId =>
    causes.findLastIndex((cause, id) => hasVerdict(id) && test(cause.text));
  const flagFor = (variable: string): CauseId => lastOf((text) => text === variable);
  const [reader] = near.filter(hasVerdict);
  const [branch] = near.filter((id) => causes[id]?.kind === 'condition');
  const kept = causes.findIndex(({ unless }, id) => unless === branch && branch !== undefined && hasVerdict(id));
  const candidates = [
    lastOf((variable) => /^(have|build)_/.test(variable) && stem(variable) === wanted),
    lastOf((variable) => stem(variable) === wanted),
    ...[reader ?? -1, kept].map((id) => (id < 0 ? id : flagFor(causes[id]?.text ?? ''))),
  ];
  const decided = candidates.find((id) => id >= 0);
  if (decided !== undefined)
    return { on: truthOfState(causes[decided]?.detail) === true, steps: tracer.cause(decided) };
  for (const id of near) {
    const outcome = conditionOutcome(tracer, id);
    if (outcome) return outcome;
  }
  return undefined;
}

function inOneLine(on: boolean, steps: readonly Step[]): string {
  const all = allSteps(steps);
  const ends = all.filter(({ because, code }) => because.length === 0 && code === undefined);
  const telling = ends.filter(({ text }) => !/ is auto, its default$/.test(text));
  const best = on
    ? telling.find(({ text }) => /: yes/.test(text))
    : telling.find(({ requirement, quote }) => requirement ?? quote);
  return (best ?? telling[0] ?? ends[0] ?? all[0])?.text ?? '';
}

export function featureOf(question: Question, { name, value, description }: OptionReport): Feature {
  const tracer = tracerFor(question);
  const automatic = question.build.result.options.find((option) => option.name === 'auto_features');
  const state = String(value === 'auto' ? (automatic?.value ?? value) : value);
  const own = [
    optionStep(question.build, name, String(value)),
    ...(state === value ? [] : [optionStep(question.build, 'auto_features', state)]),
  ];
  const outcome = state === 'disabled' ? { on: false, steps: own } : outcomeOf(tracer, question, name);
  const unread = { text: 'nothing in this configuration depends on it', because: [] };
  const { on, steps: found } = outcome ?? { on: state === 'enabled', steps: state === 'enabled' ? [] : [unread] };
  const told = new Set(allSteps(found).map(({ text }) => text));
  const steps = [...found, ...own.filter(({ text }) => !told.has(text))];
  const reason = state === 'auto' ? inOneLine(on, steps) : (own.at(-1)?.text ?? '');
  return { name, description, enabled: on, reason, steps, requirements: on ? [] : waysForward(steps).requirements };
}

/** In older trees the configure stage decides most features, and Meson has no option for them. */
function stageFeatures(build: Build): Feature[] {
  const options = new Set(build.result.options.map(({ name }) => name.replaceAll('_', '-')));
  const checks = build.record.checks.filter(
    ({ flag, name }) => /^--(en|dis)able-/.test(flag ?? '') && !options.has(name),
  );
  return checks.map((check) => {
    const steps = [checkStep(build, check, new Set())];
    const requirements = check.found ? [] : waysForward(steps).requirements;
    return { name: check.name, description: '', enabled: check.found, reason: check.text, steps, requirements };
  });
}

const isFeature = ({ type, section }: OptionReport): boolean => type === 'feature' && section === 'user';

export function featuresOf(build: Build): Feature[] {
  return [
    ...build.result.options.filter(isFeature).map((option) => featureOf({ build }, option)),
    ...stageFeatures(build),
  ];
}

export function listFeatures(buildDir: string): Feature[] {
  return featuresOf(new Build(buildDir));
}

export function explainOption(question: Question, word: string): Answer[] {
  const { build } = question;
  const plain = (name: string): string => name.replaceAll('-', '_');
  const option = build.result.options.find(({ name }) => plain(name) === plain(word));
  const feature = option
    ? isFeature(option) && featureOf(question, option)
    : stageFeatures(build).find(({ name }) => plain(name) === plain(word));
  if (feature) {
    const { name, enabled: on, steps } = feature;
    const insist = option?.value === 'auto' && !on && feature.requirements.length === 0;
    const remedy = `configure with ${featureFlag(name, 'enable')}, which turns it on or says what is missing`;
    const shown = insist ? steps.map((step, index) => (index === 0 ? { ...step, remedy } : step)) : steps;
    return [{ kind: 'feature', name, on, headline: `The feature ${name} is ${on ? 'on' : 'off'}`, steps: shown }];
  }
  if (!option) return [];
  const { name, value } = option;
  const text = formatOptionValue(value);
  const on = typeof value === 'boolean' ? value : undefined;
  return [
    {
      kind: 'option',
      name,
      on,
      headline: `The option ${name} is ${text || 'empty'}`,
      steps: [optionStep(build, name, text)],
    },
  ];
}
