/** Why a Kconfig symbol is on or off in each system target. */
import { isFile, readText } from '../host/files.ts';
import { join } from '../host/paths.ts';
import { buildModel, type Model } from '../kconfig/model.ts';
import { someOf } from '../kconfig/reasons.ts';
import { BUNDLES } from '../kconfig/selection.ts';
import { KconfigSources } from '../kconfig/sources.ts';
import type { Build } from './build.ts';
import { nearestHolder, otherSelectors, symbolStep } from './devices.ts';
import { oncePer } from './indexes.ts';
import { tracerFor } from './names.ts';
import { type Question, targetsAsked } from './question.ts';
import type { Answer, Step } from './steps.ts';
import { targetListStep } from './variables.ts';

/** A tree's symbols and the bundles over them, for when no target gives them values. */
export function unconfiguredModel(sourceDir: string): Model | undefined {
  const root = join(sourceDir, 'Kconfig');
  if (!isFile(root)) return undefined;
  return buildModel({ defaults: 'written', files: [root], given: [], layer: BUNDLES }, new KconfigSources(readText));
}

const modelOfTree = oncePer(({ result }: Build) => unconfiguredModel(result.sourceDir));

/** The symbols that a build knows, with or without a system target. */
export function symbolsOf(build: Build): Model['symbols'] | undefined {
  const [first] = build.systemTargets;
  if (first !== undefined) return build.devices(first).model.symbols;
  return isFile(join(build.directory, 'config-host.mak')) ? modelOfTree(build)?.symbols : undefined;
}

/** For a device, when there is no system target to have it. */
export function withoutSystemTarget({ build }: Question, name: string): Step | undefined {
  const place = build.systemTargets.length > 0 ? undefined : symbolsOf(build)?.get(name)?.place;
  return (
    place && {
      text: `${name} is a Kconfig symbol, and only system targets have those`,
      place,
      because: [targetListStep(build)],
    }
  );
}

export function explainSymbol(question: Question, name: string): Answer[] {
  const { build } = question;
  const absent = withoutSystemTarget(question, name);
  if (absent) return [{ kind: 'symbol', name, on: false, headline: `${name} is off`, steps: [absent] }];
  const holders = targetsAsked(question).filter((target) => build.devices(target).model.symbols.has(name));
  const enabled = holders.filter((target) => build.devices(target).isOn(name));
  const alike = enabled.length > 0 ? enabled : holders;
  const target = enabled[0] ?? nearestHolder(build, holders, name);
  if (target === undefined) return [];
  const on = enabled.length > 0;
  const others =
    on && holders.length > enabled.length
      ? `, and off in ${someOf(
          holders.filter((holder) => !enabled.includes(holder)),
          2,
        )}`
      : '';
  const shown = alike.length > 1 ? `; this is the chain of ${target}` : '';
  const steps = [symbolStep(tracerFor(question), target, name), ...otherSelectors(build.devices(target), name)];
  return [
    {
      kind: 'symbol',
      name,
      on,
      headline: `${name} is ${on ? 'on' : 'off'} in ${someOf(alike, 3)}${others}${shown}`,
      steps,
    },
  ];
}
