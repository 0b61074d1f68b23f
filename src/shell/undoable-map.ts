/** A map that can go back to an earlier state, which costs only as much as has changed since. Its values are never mutated. */
export class UndoableMap<V> {
  readonly #entries: Map<string, V>;
  /** For the checkpoint and each mark since, what the changed keys held then. A loop adds a key only once. */
  readonly #undo: Map<string, V | undefined>[] = [new Map()];

  /** Told of each change, an undone one too. */
  onChange: ((old: V | undefined, value: V | undefined) => void) | undefined;

  constructor(entries: Iterable<readonly [string, V]> = []) {
    this.#entries = new Map(entries);
  }

  get(key: string): V | undefined {
    return this.#entries.get(key);
  }

  /** `undefined` deletes. */
  set(key: string, value: V | undefined): void {
    const undo = this.#undo.at(-1);
    if (!undo?.has(key)) undo?.set(key, this.#entries.get(key));
    this.#put(key, value);
  }

  entries(): IterableIterator<[string, V]> {
    return this.#entries.entries();
  }

  /** Several times as fast as a loop over `entries` in code that is not yet optimised. */
  forEach(visit: (value: V, key: string) => void): void {
    this.#entries.forEach(visit);
  }

  /** Names the present state, until the next checkpoint. */
  mark(): number {
    return this.#undo.push(new Map()) - 1;
  }

  rollBack(mark: number): void {
    this.#apply(this.#undo.splice(mark));
  }

  /** Forgets the way back to before now. */
  checkpoint(): void {
    if (this.#undo.length > 1 || this.#undo[0]?.size) this.#undo.splice(0, this.#undo.length, new Map());
  }

  /** A copy of the map as it was at the last checkpoint. */
  atCheckpoint(): UndoableMap<V> {
    const copy = new UndoableMap(this.#entries);
    copy.#apply(this.#undo);
    return copy;
  }

  #apply(undo: readonly ReadonlyMap<string, V | undefined>[]): void {
    for (let index = undo.length - 1; index >= 0; index--) {
      undo[index]?.forEach((old, key) => {
        this.#put(key, old);
      });
    }
  }

  #put(key: string, value: V | undefined): void {
    this.onChange?.(this.#entries.get(key), value);
    if (value === undefined) this.#entries.delete(key);
    else this.#entries.set(key, value);
  }
}
