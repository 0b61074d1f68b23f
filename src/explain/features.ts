/** Whether each feature option ended up on, and why. An option on `auto` does not say so by itself. */
import { TARGET_SWITCHES } from '../../build-defs/script.ts';
import type { OptionReport } from '../configure/build-directory/result-types.ts';
import { configuredTargets } from '../configure/build-directory/variables.ts';
import type { Lookup, LookupKind } from '../graph/lookups.ts';
import type { Requirement } from '../host/diagnostics.ts';
import { join } from '../host/paths.ts';
import { formatOptionValue } from '../meson/options/values.ts';
import { Build } from './build.ts';
import { indexBy, oncePer } from './indexes.ts';
import { checkStep, optionStep } from './leaves.ts';
import { tracerFor } from './names.ts';
import { outcomeOf, stem } from './outcomes.ts';
import type { Question } from './question.ts';
import { reasonInScript, scriptFeatures } from './script-features.ts';
import { type Answer, allSteps, requirementsIn, type Step } from './steps.ts';
import { targetListStep } from './variables.ts';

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

/** Things whose presence can stand for a whole feature. */
const PROVIDERS: readonly LookupKind[] = ['package', 'library', 'program', 'header', 'symbol', 'function', 'attribute'];
/** These answer with a value, which is no yes. */
const MEASURES: readonly LookupKind[] = ['macro', 'number'];

function reasonForOn(name: string, ends: readonly Step[]): string {
  const found = ends.filter(({ lookup }) => lookup?.found && PROVIDERS.includes(lookup.kind));
  const own = found.find(({ lookup }) => lookup && stem(lookup.name).startsWith(stem(name)));
  return (own ?? (found.length === 1 ? found[0] : undefined))?.text ?? 'it is on auto, and all that it needs is there';
}

/** A command or a nameless test program says little without the tool's own words. */
const needsQuote = ({ kind, name }: Lookup): boolean =>
  kind === 'command' || ((kind === 'build' || kind === 'run') && name === '');

function reasonForOff(ends: readonly Step[]): string | undefined {
  const end =
    ends.find(({ requirement }) => requirement) ?? ends.find(({ lookup }) => lookup?.found === false) ?? ends[0];
  if (!end?.lookup) return end?.text;
  const { text, quote, lookup } = end;
  if (lookup.found) return MEASURES.includes(lookup.kind) ? text : `not needed: ${text}`;
  return quote && needsQuote(lookup) ? `${text}: ${quote.split('\n')[0]}` : text;
}

function unreached(steps: readonly Step[]): string {
  const code = allSteps(steps).findLast((step) => step.code !== undefined)?.code;
  return code === undefined ? (steps[0]?.text ?? '') : `not reached: ${code}`;
}

/** The link of a chain that says the most by itself. */
function inOneLine(name: string, on: boolean, steps: readonly Step[]): string {
  const isEnd = ({ code, lookup, because }: Step): boolean =>
    lookup !== undefined || (code === undefined && because.length === 0);
  const ends = allSteps(steps).filter(
    (step) => isEnd(step) && !/ is auto, (its|the script's) default$/.test(step.text),
  );
  return on ? reasonForOn(name, ends) : (reasonForOff(ends) ?? unreached(steps));
}

function featureOf(question: Question, { name, value, description }: OptionReport): Feature {
  const tracer = tracerFor(question);
  const automatic = question.build.options.get('auto_features');
  const state = String(value === 'auto' ? (automatic?.value ?? value) : value);
  const own = [
    optionStep(question, name, String(value)),
    ...(state === value ? [] : [optionStep(question, 'auto_features', state)]),
  ];
  const outcome = state === 'disabled' ? undefined : outcomeOf(tracer, question, name, state === 'enabled');
  const unread = { text: 'nothing in this configuration depends on it', because: [] };
  const { on, steps: found } =
    state === 'disabled' ? { on: false, steps: own } : (outcome ?? { on: false, steps: [unread] });
  const told = new Set(allSteps(found).map(({ text }) => text));
  const steps = [...found, ...own.filter(({ text }) => !told.has(text))];
  const isOpen = state === 'auto' || (state === 'enabled' && !on);
  const byScript = own.at(-1)?.because ?? [];
  let reason = own.at(-1)?.text ?? '';
  if (isOpen) reason = inOneLine(name, on, steps);
  else if (byScript.length > 0) reason = reasonInScript(byScript);
  return { name, description, enabled: on, reason, steps, requirements: on ? [] : requirementsIn(steps) };
}

/** A flag such as `--enable-system` only allows targets, and a list may name none of them. */
function withItsTargets(build: Build, feature: Feature): Feature {
  const ending = TARGET_SWITCHES.get(feature.name);
  if (!feature.enabled || ending === undefined) return feature;
  if (configuredTargets(build.directory).some((target) => target.endsWith(ending))) return feature;
  const listed = targetListStep(build);
  const steps = [{ text: 'no target is of this kind:', code: `*${ending}`, because: [listed] }];
  return { ...feature, enabled: false, reason: listed.text, steps };
}

/** In older trees the configure stage decides most features, and Meson has no option for them. */
function stageFeatures({ build, all = false }: Question): Feature[] {
  const options = new Set(build.result.options.map(({ name }) => name.replaceAll('_', '-')));
  if (build.script) return scriptFeatures(build.script, options, all).map((feature) => withItsTargets(build, feature));
  const script = build.code.text(join(build.result.sourceDir, 'configure'));
  const hasFlag = (name: string): boolean =>
    script.includes(`--enable-${name})`) || script.includes(`--disable-${name})`);
  const checks = build.record.checks.filter(({ name }) => hasFlag(name) && !options.has(name));
  return checks.map((check) => {
    const steps = [checkStep(build, check, new Set())];
    const requirements = check.found ? [] : requirementsIn(steps);
    return { name: check.name, description: '', enabled: check.found, reason: check.text, steps, requirements };
  });
}

const isFeature = ({ type, section }: OptionReport): boolean => type === 'feature' && section === 'user';

export function featuresOf(build: Build): Feature[] {
  return [
    ...build.result.options.filter(isFeature).map((option) => featureOf({ build }, option)),
    ...stageFeatures({ build }),
  ].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function listFeatures(buildDir: string): Feature[] {
  return featuresOf(new Build(buildDir));
}

const plain = (name: string): string => name.replaceAll('-', '_');
const optionsByPlainName = oncePer(({ result }: Build) => indexBy(result.options, ({ name }) => [plain(name)]));

export function explainOption(question: Question, word: string): Answer[] {
  const { build } = question;
  const [option] = optionsByPlainName(build).get(plain(word)) ?? [];
  const feature = option
    ? isFeature(option) && featureOf(question, option)
    : stageFeatures(question).find(({ name }) => plain(name) === plain(word));
  if (feature) {
    const { name, enabled: on, steps } = feature;
    return [{ kind: 'feature', name, on, headline: `The feature ${name} is ${on ? 'on' : 'off'}`, steps }];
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
      steps: [optionStep(question, name, text)],
    },
  ];
}
