import type { Lookup } from '../graph/lookups.ts';
import type { Place, Requirement } from '../host/diagnostics.ts';

/** Something that might change a link. Whether it does is found out in `advice/`. */
export type Lead =
  | { readonly kind: 'with' | 'without'; readonly flag: string }
  | { readonly kind: 'option'; readonly name: string }
  /** Without a name, any target that is not configured. */
  | { readonly kind: 'target'; readonly name?: string }
  | SymbolLead;

export interface SymbolLead {
  readonly kind: 'symbol';
  readonly name: string;
  readonly target: string;
  /** The symbols to ask for, itself the last. None where a fact about the host or target rules it out. */
  readonly needs: readonly string[];
  /** Its chain ends in something that another target may have. */
  readonly isForeign: boolean;
}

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
  /** For a variable: whether it is true or found. */
  readonly holds?: boolean | undefined;
  /** How this link stands in the way, in words that need no chain around them. */
  readonly obstacle?: string | undefined;
  readonly lead?: Lead | undefined;
  readonly requirement?: Requirement | undefined;
  readonly because: readonly Step[];
}

export const KINDS = ['feature', 'option', 'macro', 'symbol', 'source', 'library', 'target', 'device', 'flag'] as const;
export type Kind = (typeof KINDS)[number];

export interface Answer {
  readonly kind: Kind;
  readonly name: string;
  /** Absent for something that has a value and is neither on nor off. */
  readonly on: boolean | undefined;
  readonly headline: string;
  readonly steps: readonly Step[];
}

export function allSteps(steps: readonly Step[], all: Step[] = []): Step[] {
  for (const step of steps) {
    all.push(step);
    allSteps(step.because, all);
  }
  return all;
}

/** What a chain ends in that is not on this machine. */
export function requirementsIn(steps: readonly Step[]): Requirement[] {
  const all = allSteps(steps).flatMap(({ requirement }) => requirement ?? []);
  return [...new Map(all.map((requirement) => [requirement.name, requirement])).values()];
}
