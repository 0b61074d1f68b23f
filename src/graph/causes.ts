import type { Place, Requirement } from '../host/diagnostics.ts';
import { type Lookup, lookupText, requirementOf, searchFor } from './lookups.ts';

/** An index into a run's causes. A cause only ever points to earlier ones. */
export type CauseId = number;

/** Facts that come from outside the build description. A chain of causes ends in one of these, or in a lookup. */
export type LeafKind = 'flag' | 'option' | 'kconfig' | 'host' | 'file' | 'file-test';

/**
 * What only a script has. An `addition` is an assignment that keeps the old value, and its detail is what it adds. A
 * `write` names a file and has the text as its detail. A `setting` names an option that is handed to Meson, and
 * `environment` a variable that the script was started with.
 */
type ScriptKind = 'addition' | 'write' | 'setting' | 'environment';

export interface Cause {
  /** An `assignment` names its variable, a `condition` has the text `true` or `false`, and a `call` names its builtin. */
  readonly kind: LeafKind | ScriptKind | 'lookup' | 'assignment' | 'condition' | 'call';
  readonly text: string;
  /** An assignment's value when it is short; for a leaf, more words, such as the compiler's. */
  readonly detail?: string | undefined;
  /** What a `lookup` asked and learnt. Its `text` is only for display. */
  readonly lookup?: Lookup | undefined;
  readonly place?: Place | undefined;
  /** What was read to get here. For a lookup: the other lookup whose failure made it fail. */
  readonly because: readonly CauseId[];
  /** The innermost condition that let this run. */
  readonly under?: CauseId | undefined;
  /** For an assignment that a branch not taken would have replaced: the condition that kept the branch out. */
  readonly unless?: CauseId | undefined;
}

/** A branch that never ran, for explaining a macro or file that is only named inside it. */
export interface SkippedBranch {
  readonly place: Place;
  readonly cause: CauseId;
}

/** A lookup as it is recorded. */
export interface Answered {
  /** The question in words: `Header "zlib.h"`. */
  readonly title: string;
  readonly lookup: Lookup;
  readonly detail?: string | undefined;
  /** Another thing that stands in the way of what was sought, such as a package that it requires. */
  readonly blocker?: Requirement | undefined;
}

/** What a failed lookup lacks. One that only follows from another lacks nothing of its own. */
export const lackOf = ({ lookup, because }: Cause): Requirement | undefined =>
  lookup?.found === false && because.length === 0 ? requirementOf(lookup) : undefined;

export class Causes {
  readonly all: Cause[] = [];
  readonly skipped: SkippedBranch[] = [];
  /** How many of them, the first ones, a script has recorded before it started Meson. */
  fromScript = 0;

  add(cause: Cause): CauseId {
    return this.all.push(cause) - 1;
  }

  /** A blocker becomes a lookup of its own, which comes first and has the detail. */
  addLookup({ title, lookup, detail, blocker }: Answered, place: Place | undefined, under?: CauseId): CauseId[] {
    const because = blocker ? this.addLookup({ ...searchFor(blocker), detail }, place, under) : [];
    const text = lookupText(title, lookup);
    const own = this.add({ kind: 'lookup', text, detail: blocker ? undefined : detail, lookup, place, because, under });
    return [...because, own];
  }
}
