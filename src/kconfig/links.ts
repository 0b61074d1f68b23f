import type { Place } from '../host/diagnostics.ts';
import type { Model } from './model.ts';
import { formatCondition, symbolsIn } from './syntax.ts';

/** `from` selects, implies or depends on `to`, or has a default that asks about it. */
export interface Link {
  readonly from: string;
  readonly kind: 'select' | 'imply' | 'depends' | 'default';
  readonly to: string;
  /** The `if` of a `select` or `imply`. */
  readonly condition?: string | undefined;
  readonly place?: Place | undefined;
}

/** The edges of the device graph. */
export function linksOf({ symbols }: Model): Link[] {
  return [...symbols.values()].flatMap(({ name, demands, defaults }) =>
    [...demands, ...defaults].flatMap(({ kind, by, condition, place }): Link[] => {
      if (kind === 'assign') return [];
      if (by !== undefined)
        return [{ from: by, kind, to: name, condition: condition && formatCondition(condition), place }];
      return [...new Set(symbolsIn(condition))].map((to) => ({ from: name, kind, to, place }));
    }),
  );
}
