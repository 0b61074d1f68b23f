import type { Lookup } from '../graph/lookups.ts';
import type { Place, Requirement } from '../host/diagnostics.ts';

/** One link of an explanation. It follows from its `because`. */
export interface Step {
  /** May be empty when `code` says it all. */
  readonly text: string;
  readonly place?: Place | undefined;
  /** What stands at that place, on one line. */
  readonly code?: string | undefined;
  /** For a probe or a search: what it asked and learnt. */
  readonly lookup?: Lookup | undefined;
  /** A tool's own words. */
  readonly quote?: string | undefined;
  /** What would change this link: a sentence, or something to install. */
  readonly remedy?: string | undefined;
  readonly requirement?: Requirement | undefined;
  /** A vaguer remedy, for a chain that has no other. */
  readonly lastResort?: string | undefined;
  readonly because: readonly Step[];
}

export const KINDS = ['feature', 'option', 'macro', 'symbol', 'source', 'library', 'target'] as const;
export type Kind = (typeof KINDS)[number];

export interface Answer {
  readonly kind: Kind;
  readonly name: string;
  /** Absent for something that has a value and is neither on nor off. */
  readonly on: boolean | undefined;
  readonly headline: string;
  readonly steps: readonly Step[];
}

export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(step.because)]);
}

/** What would turn on something that is off. */
export function waysForward(steps: readonly Step[]): { remedies: string[]; requirements: Requirement[] } {
  const all = allSteps(steps);
  const requirements = new Map(
    all.flatMap(({ requirement }) => (requirement ? [[requirement.name, requirement]] : [])),
  );
  const remedies = all.flatMap(({ remedy }) => remedy ?? []);
  const others = remedies.length + requirements.size > 0 ? [] : all.flatMap(({ lastResort }) => lastResort ?? []);
  return { remedies: [...new Set([...remedies, ...others])], requirements: [...requirements.values()] };
}
