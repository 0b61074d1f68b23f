/** Names such as `CONFIG_TCG`, which may be a Kconfig symbol, a macro, or a variable of the configure stage. */
import { configuredTargets, readMakeVariables } from '../configure/variables.ts';
import { failUsage } from '../host/diagnostics.ts';
import { isFile } from '../host/files.ts';
import { join } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { flatten, type Reason, Reasons, someOf } from '../kconfig/reasons.ts';
import type { Solution } from '../kconfig/solver.ts';
import { formatCondition } from '../kconfig/syntax.ts';
import { mentionStep, passage } from './branches.ts';
import type { Build } from './build.ts';
import { checkStep } from './leaves.ts';
import type { Step } from './steps.ts';
import { Tracer } from './tracer.ts';

export interface Question {
  readonly build: Build;
  /** Keep every link, and not only those that decided. */
  readonly all?: boolean | undefined;
  /** The emulator target to answer for. */
  readonly target?: string | undefined;
}

export const targetsAsked = ({ build, target }: Question): string[] =>
  build.systemTargets.filter((known) => target === undefined || known === target);

/** The steps by which meson.build passes a fact about the host or target to Kconfig, or leaves it out. */
function factSteps(tracer: Tracer, symbol: string): Step[] {
  const { code, record } = tracer.build;
  const exact = code.mentions(`CONFIG_${symbol}=y`, undefined, record.buildFiles);
  const listed = () =>
    code
      .mentions(`CONFIG_${symbol}`, undefined, record.buildFiles)
      .filter(({ site, node }) => site.statement.kind === 'assign' && site.root === node);
  return (exact.length > 0 ? exact : listed()).slice(0, 1).map((mention) => mentionStep(tracer, mention));
}

function waysToEnable(solution: Solution, { symbol, rule }: Reason, isSubject: boolean): string | undefined {
  const entry = solution.model.symbols.get(symbol);
  if (!entry || solution.isOn(symbol) || entry.role === 'given') return undefined;
  if (rule?.kind === 'assign') return `remove CONFIG_${symbol}=n from ${rule.origin ?? 'the device file'}`;
  const needs = entry.demands.filter((demand) => demand.kind === 'depends' && solution.applies(demand));
  if (!isSubject) return undefined;
  const usual =
    solution.model.problem.defaults === 'off'
      ? `add ${symbol} to --devices`
      : `configure with --devices=default,${symbol}`;
  const unmet = needs.flatMap(({ condition }) => (condition ? [formatCondition(condition)] : []));
  return unmet.length > 0 ? `meet what it depends on (${unmet.join('; ')})` : usual;
}

/** Why a Kconfig symbol has its value in one target. */
export function symbolStep(tracer: Tracer, target: string, name: string): Step {
  const { build } = tracer;
  const solution = build.devices(target);
  const call = build.record.devices.find((known) => known.target === target)?.cause;
  const root = new Reasons(solution).ofSymbol(name);
  const convert = (reason: Reason): Step => {
    const { symbol, rule, text, place } = reason;
    const entry = solution.model.symbols.get(symbol);
    const unset = !rule && entry?.demands.length === 0 && entry.defaults.length === 0;
    const facts = entry?.role === 'given' || unset ? factSteps(tracer, symbol) : [];
    const { defaults, layer } = solution.model.problem;
    const byDefault = rule && (solution.overrides(rule) || (rule.kind === 'default' && rule.value && !rule.condition));
    const mode = !byDefault
      ? []
      : layer && defaults === 'off'
        ? selectionSteps(build)
        : optionOf(tracer, 'default_devices');
    return {
      text: unset && facts.length > 0 ? `meson.build does not pass CONFIG_${symbol}=y` : text,
      place: place ?? (entry?.role === 'given' && call !== undefined ? build.causes[call]?.place : undefined),
      remedy: facts.length > 0 ? undefined : waysToEnable(solution, reason, reason === root),
      because: [...reason.because.map(convert), ...facts, ...mode],
    };
  };
  for (const { symbol } of flatten(root)) tracer.tells(`CONFIG_${symbol}`);
  return convert(root);
}

function selectionSteps({ args }: Build): Step[] {
  const flags = args.filter((word) => word.startsWith('--devices=')).join(' ') || '--devices';
  return [{ text: `${flags} takes the place of the defaults`, because: [] }];
}

function optionOf(tracer: Tracer, name: string): Step[] {
  return tracer.cause(tracer.build.causes.findIndex(({ kind, text }) => kind === 'option' && text === name));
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

/** The line that assigns a variable in a makefile fragment. */
function assignmentIn({ code }: Build, file: string, name: string): Step[] {
  const lines = code.lines(file);
  const index = lines.findIndex((line) => /^(\w+) *=/.exec(line)?.[1] === name);
  return index < 0
    ? []
    : [{ text: '', place: { file, line: index + 1 }, code: lines[index]?.slice(0, 110), because: [] }];
}

export function targetListStep(build: Build): Step {
  const named = build.record.checks.find(({ variables }) => variables.includes('TARGET_DIRS'))?.flag;
  const flags = [
    ...(named ? [named] : []),
    ...build.args.filter((word) => /^--disable-(system|(\w+-)?user)$/.test(word)),
  ];
  const targets = configuredTargets(build.directory);
  const chosen = targets.length > 0 ? `the targets are ${someOf(targets)}` : 'there are no targets';
  const [line] = assignmentIn(build, join(build.directory, 'config-host.mak'), 'TARGET_DIRS');
  return {
    text: `${chosen}, ${flags.length > 0 ? `set by ${flags.join(' ')}` : 'the default for this host'}`,
    place: line?.place,
    remedy: targets.some((target) => target.endsWith('-softmmu')) ? undefined : 'add a system target to --target-list',
    because: [],
  };
}

/** From the configure stage, or from a target's own file. */
function variableSteps(tracer: Tracer, question: Question, name: string): Step[] {
  const { build } = tracer;
  const checks = build.record.checks.filter(({ variables }) => variables.includes(name));
  const found = checks.filter((check) => check.found);
  if (checks.length > 0)
    return (found.length > 0 ? found : checks).map((check) => checkStep(build, check, tracer.told));
  const targets = question.target ? [question.target] : configuredTargets(build.directory);
  const files = [
    join(build.directory, 'config-host.mak'),
    ...targets.flatMap((target) => [
      join(build.result.sourceDir, `configs/targets/${target}.mak`),
      join(build.result.sourceDir, `default-configs/targets/${target}.mak`),
      join(build.directory, `${target}/config-target.mak`),
    ]),
  ];
  return files.flatMap((file) => assignmentIn(build, file, name)).slice(0, 1);
}

/** Explains a name that a meson.build looked up in a table. Nothing, if only the table's own history tells. */
export function nameSteps(tracer: Tracer, question: Question, name: string): Step[] | undefined {
  const { build } = tracer;
  if (tracer.told.has(name)) return [];
  const symbol = name.replace(/^CONFIG_/, '');
  const holders =
    name === symbol ? [] : targetsAsked(question).filter((target) => build.devices(target).model.symbols.has(symbol));
  const target = holders.find((holder) => build.devices(holder).isOn(symbol)) ?? holders[0];
  if (target) return [symbolStep(tracer, target, symbol)];
  if (name === 'TARGET_DIRS' || name === 'CONFIG_DEFAULT_TARGETS')
    return tracer.tells('targets') ? [targetListStep(build)] : [];
  const fromStage = variableSteps(tracer, question, name);
  const steps = fromStage.length > 0 ? fromStage : keySteps(tracer, name);
  return steps.length > 0 && tracer.tells(name) ? steps : undefined;
}

/** A name that meson.build itself puts into a table. */
export function keySteps(tracer: Tracer, name: string): Step[] {
  const { build } = tracer;
  if (!tracer.tells(`key ${name}`)) return [];
  const setters = build.code.mentions(name, undefined, build.record.buildFiles).filter(({ site, node }) => {
    const isKey = site.nodes.some((part) => part.kind === 'dict' && part.entries.some(({ key }) => key === node));
    return site.statement.kind === 'assign' && site.statement.append && (isKey || site.root === node);
  });
  const mention = setters.find(({ site }) => passage(build, site).ran) ?? setters[0];
  return mention ? [mentionStep(tracer, mention)] : [];
}

/** Whether the tree is laid out as QEMU is, and so has a configure stage whose variables meson.build reads. */
export const hasTargets = (build: Build): boolean =>
  isFile(join(build.directory, 'config-host.mak')) &&
  readMakeVariables(join(build.directory, 'config-host.mak')).has('TARGET_DIRS');

export function tracerFor(question: Question): Tracer {
  return new Tracer(question.build, {
    all: question.all ?? false,
    lookUp: (key, tracer) => nameSteps(tracer, question, key),
  });
}

export function checkTarget(target: string | undefined, known: readonly string[]): void {
  if (target === undefined || known.includes(target)) return;
  const near = didYouMean(target, known) ?? didYouMean(`${target}-softmmu`, known);
  failUsage(`${target} is not among the targets here`, { remedy: near ?? `They are: ${known.join(', ') || 'none'}.` });
}
