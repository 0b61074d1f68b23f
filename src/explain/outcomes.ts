/** Finds what became of a feature option. The language has no such notion, so this goes by what read the option. */
import type { Cause, CauseId } from '../graph/causes.ts';
import { causeOfSite, mentionStep, passage } from './branches.ts';
import { isDefined, macroSteps, macrosOf } from './macros.ts';
import { keySteps } from './names.ts';
import type { Question } from './question.ts';
import { truthOfState } from './reading.ts';
import type { Step } from './steps.ts';
import type { Tracer } from './tracer.ts';
import { targetListStep } from './variables.ts';

export interface Outcome {
  readonly on: boolean;
  readonly steps: readonly Step[];
}

/** Letters and digits only, without the usual prefixes: `CONFIG_LIBCAP_NG`, `have_cap_ng` and `cap-ng` are alike. */
export const stem = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^.*:/, '')
    .replace(/^(config|have|use|with|build)[_-]/, '')
    .replace(/^lib/, '')
    .replace(/[^a-z0-9]/g, '');

interface Uses {
  /** The statements that read the option themselves. */
  readonly readers: readonly CauseId[];
  /** For each cause, whether it rests on the option: by value, or through a branch that was or was not taken. */
  readonly resting: Uint8Array;
}

function usesOf(causes: readonly Cause[], option: string): Uses {
  const resting = new Uint8Array(causes.length);
  const readers: CauseId[] = [];
  const isOption = (id: CauseId): boolean => causes[id]?.kind === 'option' && causes[id].text === option;
  const rests = (id: CauseId | undefined): boolean => id !== undefined && resting[id] === 1;
  const first = causes.findIndex((_, id) => isOption(id));
  for (let id = first; first >= 0 && id < causes.length; id++) {
    const { kind, because, under, unless } = causes[id] as Cause;
    if (!(isOption(id) || rests(under) || rests(unless) || because.some(rests))) continue;
    resting[id] = 1;
    if ((kind === 'assignment' || kind === 'condition') && because.some(isOption)) readers.push(id);
  }
  return { readers, resting };
}

function byMacro(tracer: Tracer, question: Question, name: string, { resting }: Uses): Outcome | undefined {
  const macro = macrosOf(tracer.build).find(
    (found) =>
      found.cause !== null &&
      resting[found.cause] &&
      typeof found.value === 'boolean' &&
      stem(found.name) === stem(name),
  );
  return macro && { on: isDefined(macro), steps: macroSteps(tracer, question, macro) };
}

/** An accelerator is on only if some target takes it, or its backend is built for all. */
function byTargets(tracer: Tracer, name: string, { readers }: Uses): Outcome | undefined {
  const { build } = tracer;
  const key = `CONFIG_${name.toUpperCase()}`;
  const isListed = build.code
    .mentions(key, undefined, build.record.buildFiles)
    .some(({ site, node }) => site.root === node && passage(build, site).conditions.length > 0);
  if (!isListed || readers.length === 0) return undefined;
  const on = macrosOf(build).some((macro) => [key, `${key}_BACKEND`].includes(macro.name) && isDefined(macro));
  const steps = keySteps(tracer, key);
  const offered = steps.every(({ text }) => text === '');
  const unused = { text: 'none of the targets can use it on this host', because: [targetListStep(build)] };
  return { on, steps: offered && !on ? [unused] : steps };
}

/** The variable that is named for the feature; else the one that first took the option's value, or stood by its branch. */
function byVariable(tracer: Tracer, name: string, { readers, resting }: Uses): Outcome | undefined {
  const { causes } = tracer.build;
  const hasVerdict = (id: CauseId): boolean =>
    resting[id] === 1 && causes[id]?.kind === 'assignment' && truthOfState(causes[id].detail) !== undefined;
  const lastOf = (test: (variable: string) => boolean): CauseId =>
    causes.findLastIndex(({ text }, id) => hasVerdict(id) && test(text));
  const branch = readers.find((id) => causes[id]?.kind === 'condition') ?? -1;
  const kept = causes.findIndex(({ unless }, id) => unless === branch && hasVerdict(id));
  const decided = [
    lastOf((variable) => /^(have|build)_/.test(variable) && stem(variable) === stem(name)),
    lastOf((variable) => stem(variable) === stem(name)),
    ...[readers.find(hasVerdict) ?? -1, kept].map((id) => lastOf((variable) => variable === causes[id]?.text)),
  ].find((id) => id >= 0);
  return decided === undefined
    ? undefined
    : { on: truthOfState(causes[decided]?.detail) === true, steps: tracer.cause(decided) };
}

/** A macro of another name, whose value is worked out from the option on the spot. */
function byReadingMacro(tracer: Tracer, question: Question, name: string): Outcome | undefined {
  const { causes } = tracer.build;
  const reads = (id: CauseId): boolean => causes[id]?.kind === 'option' && causes[id].text === name;
  const macro = macrosOf(tracer.build).find(
    ({ cause, value }) => typeof value === 'boolean' && causes[cause ?? -1]?.because.some(reads),
  );
  return macro && { on: isDefined(macro), steps: macroSteps(tracer, question, macro) };
}

/** A condition such as `get_option('x').allowed() and ...` holds only when the feature is in use. */
function byCondition(tracer: Tracer, { readers }: Uses): Outcome | undefined {
  const { causes, code } = tracer.build;
  for (const id of readers) {
    const { kind, text, place } = causes[id] as Cause;
    const site = kind === 'condition' && place ? code.siteAround(place) : undefined;
    const asks = site?.nodes.some((node) => node.kind === 'call' && ['allowed', 'found', 'auto'].includes(node.name));
    if (site && asks) return { on: (text === 'true') !== (site.root.kind === 'not'), steps: tracer.cause(id) };
  }
  return undefined;
}

/** Where the option would be read, had the run come that far. */
function byAbsence(tracer: Tracer, name: string): Outcome | undefined {
  const { build } = tracer;
  const reads = build.code
    .mentions(name)
    .filter(({ site, node }) =>
      site.nodes.some((call) => call.kind === 'call' && call.name === 'get_option' && call.positional[0] === node),
    );
  const mention = reads.find(({ site }) => !passage(build, site).ran) ?? reads[0];
  if (!mention) return undefined;
  const cause = causeOfSite(build, mention.site);
  return { on: false, steps: cause === undefined ? [mentionStep(tracer, mention)] : tracer.cause(cause) };
}

/** `forced` tells that the option is enabled, so that to be read is to be on. */
export function outcomeOf(tracer: Tracer, question: Question, name: string, forced: boolean): Outcome | undefined {
  const uses = usesOf(tracer.build.causes, name);
  return (
    byMacro(tracer, question, name, uses) ??
    byTargets(tracer, name, uses) ??
    byVariable(tracer, name, uses) ??
    byReadingMacro(tracer, question, name) ??
    byCondition(tracer, uses) ??
    (forced && uses.resting.includes(1) ? undefined : byAbsence(tracer, name))
  );
}
