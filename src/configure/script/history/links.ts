/** The links of a chain through a script, and what its values mean. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Place } from '../../../host/diagnostics.ts';

interface Common {
  readonly place: Place | undefined;
  readonly because: readonly Link[];
}

export interface Named {
  readonly name: string;
  readonly value: string;
}

export type Link = Common &
  (
    | { readonly kind: 'flag'; readonly flag: string; readonly sets?: Named | undefined }
    | { readonly kind: 'environment'; readonly name: string }
    /** A probe or a search. */
    | { readonly kind: 'check'; readonly id: CauseId; readonly found: boolean }
    /** A test of the files. */
    | { readonly kind: 'test'; readonly holds: boolean }
    /** A `default` is assigned whatever the conditions are, or never. */
    | ({ readonly kind: 'value' | 'default' | 'addition' } & Named)
    /** A command that did not run. `patterns` are those of the arms that would have run it, if `case` took another. */
    | { readonly kind: 'skipped'; readonly patterns: readonly string[] }
  );

export const allLinks = (links: readonly Link[]): Link[] => links.flatMap((link) => [link, ...allLinks(link.because)]);

export const hasFailed = (links: readonly Link[]): boolean =>
  allLinks(links).some((link) => link.kind === 'check' && !link.found);

export const hasFlag = (links: readonly Link[]): boolean => allLinks(links).some(({ kind }) => kind === 'flag');

/** A flag or a failed check needs no further reason. */
export const isDecided = (links: readonly Link[]): boolean => hasFlag(links) || hasFailed(links);

export const meansOn = (value: string): boolean => ['yes', 'y', 'true', 'enabled'].includes(value);
export const meansOff = (value: string): boolean => ['no', 'n', 'false', 'disabled'].includes(value);
/** Left to the script. */
export const meansOpen = (value: string): boolean => value === '' || value === 'auto';
