/** Names such as `CONFIG_TCG`, which may be a Kconfig symbol, a variable of the configure stage, or a key of a table. */
import { mentionStep, passage } from './branches.ts';
import type { Mention } from './code.ts';
import { nearestHolder, symbolStep } from './devices.ts';
import { type Question, targetsAsked } from './question.ts';
import { unwrittenSteps, writtenSteps } from './script.ts';
import type { Step } from './steps.ts';
import { Tracer } from './tracer.ts';
import { targetListStep, variableSteps } from './variables.ts';

/** Explains a name that a meson.build looked up in a table. Nothing, if only the table's own history tells. */
export function nameSteps(tracer: Tracer, question: Question, name: string): Step[] | undefined {
  const { build } = tracer;
  const symbol = name.replace(/^CONFIG_/, '');
  if (tracer.told.has(name)) return [];
  if (tracer.symbolsTold.has(symbol)) {
    // meson.build may pass a symbol to Kconfig because the script has written the variable of that name.
    const written = writtenSteps(question, name, [undefined]);
    const steps = written.length > 0 ? written : unwrittenSteps(question, name, undefined);
    return steps.length > 0 && tracer.tells(name) ? steps : [];
  }
  const holders =
    name === symbol ? [] : targetsAsked(question).filter((target) => build.devices(target).model.symbols.has(symbol));
  const target = holders.find((holder) => build.devices(holder).isOn(symbol)) ?? nearestHolder(build, holders, symbol);
  if (target) return [symbolStep(tracer, target, symbol)];
  if (name === 'TARGET_DIRS' || name === 'CONFIG_DEFAULT_TARGETS')
    return tracer.tells('targets') ? [targetListStep(build)] : [];
  const fromStage = variableSteps(tracer, question, name);
  const steps = fromStage.length > 0 && tracer.tells(name) ? fromStage : keySteps(tracer, name);
  return steps.length > 0 ? steps : undefined;
}

/** A name that meson.build itself puts into a table: added by itself, as a key, or as an item of a list. */
export function keySteps(tracer: Tracer, name: string): Step[] {
  const { build } = tracer;
  const mentions = build.code
    .mentions(name, undefined, build.record.buildFiles)
    .filter(({ site }) => site.statement.kind === 'assign');
  const ways: readonly ((mention: Mention) => boolean)[] = [
    ({ site, node }) => site.root === node,
    ({ site, node }) => site.root.kind === 'dict' && site.root.entries.some(({ key }) => key === node),
    ({ site, node }) =>
      site.root.kind === 'dict' && site.nodes.some((part) => part.kind === 'array' && part.items.includes(node)),
  ];
  const setters = ways.map((way) => mentions.filter(way)).find(({ length }) => length > 0) ?? [];
  const mention = setters.find(({ site }) => passage(build, site).ran) ?? setters[0];
  return mention && tracer.tells(name) ? [mentionStep(tracer, mention)] : [];
}

export function tracerFor(question: Question): Tracer {
  return new Tracer(question.build, {
    all: question.all ?? false,
    lookUp: (key, tracer) => nameSteps(tracer, question, key),
  });
}
