/** Records why each value of a script is what it is, in the same graph of causes as the other languages. */
import type { Cause, CauseId, Causes } from '../graph/causes.ts';
import type { Place } from '../host/diagnostics.ts';
import type { Range, Source } from './source.ts';

/** Text that a command sent to a file. */
export interface Written {
  readonly path: string;
  readonly text: string;
  readonly cause: CauseId;
}

const LONGEST_DETAIL = 80;
export const NO_CAUSES: readonly CauseId[] = [];

const distinct = (causes: readonly CauseId[]): readonly CauseId[] =>
  causes.length > 1 ? [...new Set(causes)] : causes;

export class Tracer {
  /** Absent where nothing is recorded. */
  readonly causes: Causes | undefined;
  /** The innermost condition or call that lets the present command run. */
  under: CauseId | undefined;
  /** Why the last command's exit status is what it is. */
  status: readonly CauseId[] = NO_CAUSES;
  /** The whole value of each assignment, of which a cause holds only a short one. */
  readonly values = new Map<CauseId, string>();
  readonly written: Written[] = [];
  /** The causes that programs have given, in order. */
  readonly facts: CauseId[] = [];
  readonly #reads: CauseId[] = [];

  constructor(causes?: Causes) {
    this.causes = causes;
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

  assignment(name: string, value: string, place: Place, because: readonly CauseId[]): CauseId | undefined {
    const cause = this.#add('assignment', name, place, because, value.length <= LONGEST_DETAIL ? value : undefined);
    if (cause !== undefined) this.values.set(cause, value);
    return cause;
  }

  /** A variable keeps its value because a branch was not taken. */
  kept(earlier: CauseId, name: string, unless: CauseId): CauseId | undefined {
    const { detail, place } = this.causes?.all[earlier] ?? {};
    const cause = this.causes?.add({ kind: 'assignment', text: name, detail, place, because: [earlier], unless });
    const value = this.values.get(earlier);
    if (cause !== undefined && value !== undefined) this.values.set(cause, value);
    return cause;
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

  skipped(source: Source, node: Range, cause: CauseId): void {
    this.causes?.skipped.push({ place: source.placeOf(node), cause });
  }

  wrote(path: string, text: string, place: Place, because: readonly CauseId[]): void {
    const cause = this.#add('call', 'write', place, because);
    if (cause !== undefined) this.written.push({ path, text, cause });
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
