/** What a run has made of one option. */
import type { Cause, CauseId } from '../graph/causes.ts';
import { indexBy, oncePer } from './indexes.ts';

const groundsOf = ({ because, under, unless }: Cause): CauseId[] =>
  [...because, under, unless].filter((id) => id !== undefined);

const indexesOf = oncePer((causes: readonly Cause[]) => {
  const optionAt = (id: CauseId): string[] => (causes[id]?.kind === 'option' ? [causes[id].text] : []);
  return {
    reads: indexBy(causes.keys(), optionAt),
    readers: indexBy(causes.keys(), (id) => [...new Set(causes[id]?.because.flatMap(optionAt))]),
    kept: indexBy(causes.keys(), (id) => (causes[id]?.unless === undefined ? [] : [causes[id].unless])),
  };
});

export class Uses {
  /** Each `get_option()` of it. */
  readonly reads: readonly CauseId[];
  /** The statements and calls that read the option themselves. */
  readonly readers: readonly CauseId[];
  readonly #causes: readonly Cause[];
  /** Causes that are known not to rest on it. */
  readonly #free = new Set<CauseId>();

  constructor(causes: readonly Cause[], option: string) {
    const { reads, readers } = indexesOf(causes);
    this.#causes = causes;
    this.reads = reads.get(option) ?? [];
    this.readers = readers.get(option) ?? [];
  }

  /** The variables that stayed as they were because of a condition. */
  keptBy(condition: CauseId): readonly CauseId[] {
    return indexesOf(this.#causes).kept.get(condition) ?? [];
  }

  /** Whether a cause rests on the option: by value, or through a branch that was or was not taken. */
  bearsOn(cause: CauseId): boolean {
    const [first = Number.POSITIVE_INFINITY] = this.reads;
    const reads = new Set(this.reads);
    const reached = new Set([cause]);
    for (const id of reached) {
      if (reads.has(id)) return true;
      if (id < first || this.#free.has(id)) continue;
      for (const ground of groundsOf(this.#causes[id] as Cause)) reached.add(ground);
    }
    for (const id of reached) this.#free.add(id);
    return false;
  }
}
