/** Records why each value of a script is what it is, in the same graph of causes as the other languages. */
import type { Cause, CauseId, Causes } from '../graph/causes.ts';
import type { Place } from '../host/diagnostics.ts';
import type { Variable } from './shell.ts';
import type { Range, Source } from './source.ts';

/** A longer value is cut, and ends in `CUT`. */
const LONGEST_VALUE = 100;
export const CUT = '...';
export const NO_CAUSES: readonly CauseId[] = [];

const distinct = (causes: readonly CauseId[]): readonly CauseId[] =>
  causes.length > 1 ? [...new Set(causes)] : causes;

/** What a value has gained at either end. */
function addedPart(old: string, value: string): string | undefined {
  if (value.startsWith(old)) return value.slice(old.length);
  return value.endsWith(old) ? value.slice(0, -old.length) : undefined;
}

export class Tracer {
  /** Absent where nothing is recorded. */
  readonly causes: Causes | undefined;
  /** The innermost condition or call that lets the present command run. */
  under: CauseId | undefined;
  /** Why the last command's exit status is what it is. */
  status: readonly CauseId[] = NO_CAUSES;
  /** The causes that programs have given, in order. */
  readonly facts: CauseId[] = [];
  readonly #reads: CauseId[] = [];
  readonly #watches: (path: string) => boolean;

  /** Only what is written to the files that it `watches` is recorded. */
  constructor(causes?: Causes, watches: (path: string) => boolean = () => false) {
    this.causes = causes;
    this.#watches = watches;
  }

  read(cause: CauseId | undefined): void {
    if (cause !== undefined) this.#reads.push(cause);
  }

  readAll(causes: readonly CauseId[]): void {
    for (const cause of causes) this.#reads.push(cause);
  }

  mark(): number {
    return this.#reads.length;
  }

  /** What was read since the mark. */
  take(mark: number): readonly CauseId[] {
    return mark >= this.#reads.length ? NO_CAUSES : distinct(this.#reads.splice(mark));
  }

  /** These causes, and the condition that holds now if it is not `outer`. */
  withCondition(causes: readonly CauseId[], outer: CauseId | undefined): readonly CauseId[] {
    return this.under === undefined || this.under === outer ? causes : [...causes, this.under];
  }

  assignment(
    name: string,
    value: string,
    place: Place,
    because: readonly CauseId[],
    old: Variable | undefined,
  ): CauseId | undefined {
    const readsOld = old?.cause !== undefined && because.includes(old.cause);
    const added = readsOld && old.value ? addedPart(old.value, value) : undefined;
    if (added) return this.#add('addition', name, place, because, added);
    const detail = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}${CUT}` : value;
    return this.#add('assignment', name, place, because, detail);
  }

  /** A search for a program. Returns its cause, if any is recorded. */
  sought(name: string, found: boolean, place: Place): readonly CauseId[] {
    const cause = this.causes?.add({
      kind: 'lookup',
      text: `Program "${name}": ${found ? 'yes' : 'no'}`,
      lookup: { kind: 'program', name, found },
      place,
      because: NO_CAUSES,
      under: this.under,
    });
    return cause === undefined ? NO_CAUSES : [cause];
  }

  /** `firstFact` is how many facts there were when the condition began: a function may test one and return a constant. */
  condition(holds: boolean, source: Source, node: Range, firstFact: number): CauseId | undefined {
    if (!this.causes) return undefined;
    const because = distinct([...this.status, ...this.facts.slice(firstFact)]);
    return this.#add('condition', String(holds), source.placeOf(node), because);
  }

  call(name: string, place: Place, because: readonly CauseId[]): CauseId | undefined {
    return this.#add('call', name, place, because);
  }

  wrote(path: string, text: string, place: Place, because: readonly CauseId[]): void {
    if (this.#watches(path)) this.#add('write', path, place, because, text);
  }

  #add(
    kind: Cause['kind'],
    text: string,
    place: Place,
    because: readonly CauseId[],
    detail?: string,
  ): CauseId | undefined {
    return this.causes?.add({ kind, text, detail, place, because, under: this.under });
  }
}
