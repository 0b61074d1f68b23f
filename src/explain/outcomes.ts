/** Finds what became of a feature option. The language has no such notion, so this goes by what was built from it. */
import type { Cause, CauseId } from '../graph/causes.ts';
import { causeOfSite, mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import type { Mention } from './code.ts';
import { indexBy, oncePer } from './indexes.ts';
import { isDefined, macroSteps, macrosOf } from './macros.ts';
import { keySteps } from './names.ts';
import type { Question } from './question.ts';
import { assignmentsIn, truthOfState } from './reading.ts';
import type { Step } from './steps.ts';
import { explainSymbol, symbolsOf } from './symbols.ts';
import type { Tracer } from './tracer.ts';
import { Uses } from './uses.ts';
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

const configName = (option: string): string => `CONFIG_${option.toUpperCase().replaceAll('-', '_')}`;

/** The names that some statement adds to a list by themselves. */
const tablesKeys = oncePer(({ code, record }: Build) => {
  const added = record.buildFiles.flatMap((file) => [...code.text(file).matchAll(/= *'(CONFIG_\w+)'/g)]);
  return new Set(added.map(([, key]) => key));
});

const switchesOf = oncePer((build: Build) => {
  const switches = macrosOf(build).filter(({ value, cause }) => typeof value === 'boolean' && cause !== null);
  return {
    byStem: indexBy(switches, ({ name }) => [stem(name)]),
    byCause: indexBy(switches, ({ cause }) => [cause]),
  };
});

const variablesByStem = oncePer((causes: readonly Cause[]) =>
  indexBy(assignmentsIn(causes).keys(), (name) => [stem(name)]),
);

/** The macro that is named for the feature has the last word, even where the run never came to read the option. */
function byMacro(tracer: Tracer, question: Question, name: string, uses: Uses): Outcome | undefined {
  const named = switchesOf(tracer.build).byStem.get(stem(name)) ?? [];
  const resting = named.filter(({ cause }) => uses.bearsOn(cause as CauseId));
  const macros = resting.length > 0 ? resting : named.filter((macro) => macro.name === configName(name));
  const macro = macros.find(isDefined) ?? macros[0];
  return macro && { on: isDefined(macro), steps: macroSteps(tracer, question, macro) };
}

/** An accelerator is on only if some target takes it, or its backend is built for all. */
function byTargets(tracer: Tracer, name: string, { readers }: Uses): Outcome | undefined {
  const { build } = tracer;
  const key = configName(name);
  if (!tablesKeys(build).has(key)) return undefined;
  const isListed = build.code
    .mentions(key, undefined, build.record.buildFiles)
    .some(({ site, node }) => site.root === node && passage(build, site).conditions.length > 0);
  if (!isListed || readers.length === 0) return undefined;
  const defined = macrosOf(build).filter((macro) => [key, `${key}_BACKEND`].includes(macro.name) && isDefined(macro));
  const on = defined.length > 0;
  const steps = keySteps(tracer, key);
  if (defined[0] && !defined.some((macro) => macro.name === key)) {
    const text = `${defined[0].name} is defined in ${defined[0].header}, though no target gets ${key}`;
    return { on, steps: [{ text, because: steps }] };
  }
  const offered = steps.every(({ text }) => text === '');
  const unused = { text: 'none of the targets can use it on this host', because: [targetListStep(build)] };
  return { on, steps: offered && !on ? [unused] : steps };
}

/** The variable that is named for the feature; else the one that first took the option's value, or stood by its branch. */
function byVariable(tracer: Tracer, name: string, uses: Uses): Outcome | undefined {
  const { causes } = tracer.build;
  const hasVerdict = (id: CauseId): boolean =>
    causes[id]?.kind === 'assignment' && truthOfState(causes[id].detail) !== undefined && uses.bearsOn(id);
  const lastOf = (variables: readonly string[]): CauseId | undefined => {
    const lasts = variables.flatMap((variable) => assignmentsIn(causes).get(variable)?.findLast(hasVerdict) ?? []);
    return lasts.length > 0 ? Math.max(...lasts) : undefined;
  };
  const sameAs = (id: CauseId | undefined): string[] => (id === undefined ? [] : [(causes[id] as Cause).text]);
  const named = variablesByStem(causes).get(stem(name)) ?? [];
  const branch = uses.readers.find((id) => causes[id]?.kind === 'condition');
  const decided =
    lastOf(named.filter((variable) => /^(have|build)_/.test(variable))) ??
    lastOf(named) ??
    lastOf(sameAs(uses.readers.find(hasVerdict))) ??
    lastOf(sameAs(branch === undefined ? undefined : uses.keptBy(branch).find(hasVerdict)));
  if (decided === undefined) return undefined;
  return { on: truthOfState(causes[decided]?.detail) === true, steps: tracer.cause(decided) };
}

/** An option that only lets a device be chosen has built nothing until it is. */
function byDevice(question: Question, name: string): Outcome | undefined {
  const { build } = question;
  const symbol = configName(name).replace(/^CONFIG_/, '');
  const entry = symbolsOf(build)?.get(symbol);
  if (!entry?.demands.some(({ kind }) => kind === 'depends')) return undefined;
  const [answer] = explainSymbol(question, symbol);
  return answer?.on === false ? { on: false, steps: answer.steps } : undefined;
}

/** A macro of another name, whose value is worked out from the option on the spot. */
function byReadingMacro(tracer: Tracer, question: Question, { readers }: Uses): Outcome | undefined {
  const [macro] = readers.flatMap((id) => switchesOf(tracer.build).byCause.get(id) ?? []);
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

/** A branch that does nothing but refuse the option says nothing about how to get the feature. */
function onlyRefuses({ site: { statement, root } }: Mention): boolean {
  const branch = statement.kind === 'if' ? statement.branches.find(({ condition }) => condition === root) : undefined;
  const [first] = branch?.body.statements ?? [];
  return first?.kind === 'call' && first.name === 'error';
}

/** Where the option would be put to use, had the run come that far. */
function byAbsence(tracer: Tracer, uses: readonly Mention[]): Outcome | undefined {
  const { build } = tracer;
  const mention = uses.find(({ site }) => !passage(build, site).ran) ?? uses[0];
  if (!mention) return undefined;
  const cause = causeOfSite(build, mention.site);
  if (cause === undefined) return { on: false, steps: [mentionStep(tracer, mention)] };
  const { root } = mention.site;
  // The other rows of a table say nothing about this one.
  const isTable = root.kind === 'dict' || root.kind === 'array' || (root.kind === 'call' && root.name === 'summary');
  const { file, line } = mention.node.place;
  const row = {
    text: 'nothing is built from this:',
    place: { file, line },
    code: build.code.excerpt({ file, line }),
    because: [],
  };
  return { on: false, steps: isTable ? [row] : tracer.cause(cause) };
}

/** `forced` tells that the option is enabled, so that to be put to use is to be on. */
export function outcomeOf(tracer: Tracer, question: Question, name: string, forced: boolean): Outcome | undefined {
  const { build } = tracer;
  const uses = new Uses(build.causes, name);
  const built = byMacro(tracer, question, name, uses) ?? byTargets(tracer, name, uses);
  if (built) return built;
  const found = byVariable(tracer, name, uses) ?? byReadingMacro(tracer, question, uses) ?? byCondition(tracer, uses);
  if (found) return (found.on && byDevice(question, name)) || found;
  const written = build.code.readsOf(name);
  const putToUse = written.filter((mention) => !onlyRefuses(mention));
  const isUsed = putToUse.length > 0 ? putToUse.some(({ site }) => passage(build, site).ran) : uses.reads.length > 0;
  if (forced && isUsed) return { on: true, steps: [] };
  return byAbsence(tracer, putToUse.length > 0 ? putToUse : written);
}
