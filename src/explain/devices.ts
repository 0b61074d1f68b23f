/** Steps for a Kconfig symbol: the solver's chain, carried on into meson.build where it ends in a fact passed in. */
import { join } from '../host/paths.ts';
import { flatten, type Reason, Reasons, someOf } from '../kconfig/reasons.ts';
import type { Solution } from '../kconfig/solver.ts';
import type { Rule } from '../kconfig/syntax.ts';
import { mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import { allSteps, type Step } from './steps.ts';
import type { Tracer } from './tracer.ts';
import { emulatorTargets, targetListStep, variableSteps } from './variables.ts';

/** The steps by which meson.build passes a fact about the host or target to Kconfig, or leaves it out. */
function factSteps(tracer: Tracer, target: string, symbol: string, on: boolean): Step[] {
  const { build } = tracer;
  const { code, record } = build;
  const [passed] = code.mentions(`CONFIG_${symbol}=y`, undefined, record.buildFiles);
  if (passed) return [mentionStep(tracer, passed)];
  const listed = code
    .mentions(`CONFIG_${symbol}`, undefined, record.buildFiles)
    .find(({ site, node }) => site.statement.kind === 'assign' && site.root === node);
  if (listed && (on || !passage(build, listed.site).ran)) return [mentionStep(tracer, listed)];
  if (listed) {
    const text = `${target} cannot use it on this host`;
    const obstacle = `${target} cannot use ${symbol} on this host`;
    return [{ text, place: listed.node.place, obstacle, lead: { kind: 'target' }, because: [] }];
  }
  // Older trees keep a list of the configure stage's variables that Kconfig gets.
  const forwarded =
    code.mentions(`CONFIG_${symbol}`, undefined, [join(build.result.sourceDir, 'meson.build')]).length > 0;
  const fromStage = forwarded ? variableSteps(tracer, { build, target, all: tracer.keepsAll }, `CONFIG_${symbol}`) : [];
  if (fromStage.length > 0) return fromStage;
  const own = `${symbol.toLowerCase()}-softmmu`;
  if (!emulatorTargets(build).includes(own)) return [];
  if (on) return [targetListStep(build)];
  const text = `it is the architecture of ${own}, and this is ${target}`;
  const obstacle = `${symbol} is the architecture of ${own}, and this is ${target}`;
  return [{ text, obstacle, lead: { kind: 'target', name: own }, because: [] }];
}

/** Where the defaults come from: the option, or `--devices` in its place. */
function modeSteps(tracer: Tracer, { model: { problem } }: Solution): Step[] {
  const { args, causes } = tracer.build;
  if (!problem.layer || problem.defaults !== 'off') {
    return tracer.cause(causes.findIndex(({ kind, text }) => kind === 'option' && text === 'default_devices'));
  }
  const flags = args.filter((word) => word.startsWith('--devices=')).join(' ') || '--devices';
  return tracer.tells('--devices') ? [{ text: `${flags} takes the place of the defaults`, because: [] }] : [];
}

/** The first line that turns a symbol off decides, but each further one would keep it off too. */
function otherRefusals(solution: Solution, { symbol, rule }: Reason): Rule[] {
  if (!rule || rule !== solution.verdict(symbol).rule) return [];
  const demands = solution.model.symbols.get(symbol)?.demands ?? [];
  return demands.filter((other) => other !== rule && other.kind === 'depends' && solution.applies(other));
}

/** Why a Kconfig symbol has its value in one target. */
export function symbolStep(tracer: Tracer, target: string, name: string): Step {
  const { build } = tracer;
  const solution = build.devices(target);
  const call = build.record.devices.find((known) => known.target === target)?.cause;
  /** The subject and what it depends on, as far as they are off. */
  const wanted: { readonly symbol: string; readonly isFact: boolean }[] = [];
  const reasons = new Reasons(solution, tracer.symbolsTold);
  /** A symbol that nothing sets may be a board, which another target's device file names. */
  let endsUnset = false;
  const convert = (reason: Reason, isWanted: boolean): Step => {
    const { symbol, rule, text, place } = reason;
    const [entry, on] = [solution.model.symbols.get(symbol), solution.isOn(symbol)];
    const isGiven = entry?.role === 'given';
    const mayBeFact = isGiven || (!rule && entry?.defaults.length === 0);
    const facts = mayBeFact ? factSteps(tracer, target, symbol, on) : [];
    const isFact = isGiven || facts.length > 0;
    endsUnset ||= !on && !rule && !isFact && reason.because.length === 0;
    const byDefault = rule && (solution.overrides(rule) || (rule.kind === 'default' && rule.value && !rule.condition));
    const grounds =
      facts.length > 0 ? facts : reason.because.map((ground) => convert(ground, isWanted && rule?.kind === 'depends'));
    const besides =
      isWanted && !on ? otherRefusals(solution, reason).map((other) => convert(reasons.ofRule(other), true)) : [];
    if (isWanted && !on && rule === solution.verdict(symbol).rule) wanted.push({ symbol, isFact });
    return {
      text: facts.length > 0 && !on ? `meson.build does not pass CONFIG_${symbol}=y` : text,
      place:
        (isGiven && call !== undefined ? build.causes[call]?.place : facts.length > 0 ? entry?.place : undefined) ??
        place,
      obstacle: isWanted && (rule || grounds.length === 0) ? text : undefined,
      // What meson.build passes may differ from target to target.
      lead: isGiven && !on && facts.length === 0 ? { kind: 'target' } : undefined,
      because: [...grounds, ...besides, ...(byDefault ? modeSteps(tracer, solution) : [])],
    };
  };
  const step = convert(reasons.ofSymbol(name), true);
  if (solution.isOn(name)) return step;
  const needs = wanted.some(({ isFact }) => isFact) ? [] : wanted.map(({ symbol }) => symbol);
  const isForeign = endsUnset || allSteps([step]).some(({ lead }) => lead?.kind === 'target');
  return { ...step, lead: { kind: 'symbol', name, target, needs, isForeign } };
}

/** Of the targets that lack a symbol, the one whose chain has the least that another target has otherwise. */
export function nearestHolder(build: Build, holders: readonly string[], name: string): string | undefined {
  const varies = (symbol: string): boolean => new Set(holders.map((each) => build.devices(each).isOn(symbol))).size > 1;
  const distances = holders.map((holder) => {
    const chain = flatten(new Reasons(build.devices(holder)).ofSymbol(name));
    return chain.filter(({ symbol }) => varies(symbol)).length;
  });
  return holders[distances.indexOf(Math.min(...distances))];
}

/** The other symbols that would keep this one on. */
export function otherSelectors(solution: Solution, name: string): Step[] {
  const { rule } = solution.verdict(name);
  const demands = solution.model.symbols.get(name)?.demands ?? [];
  const others = demands.filter((other) => other.kind === 'select' && other.by !== rule?.by && solution.applies(other));
  const names = [...new Set(others.flatMap(({ by }) => by ?? []))];
  const text = `${someOf(names, 8)} ${names.length > 1 ? 'select' : 'selects'} it too`;
  return names.length > 0 ? [{ text, place: others[0]?.place, because: [] }] : [];
}
