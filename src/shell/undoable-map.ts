/** A map that can go back to an earlier state, which costs only as much as has changed since. Its values are never mutated. */
export class UndoableMap<V> {
  readonly #entries: Map<string, V>;
  readonly #undo: [key: string, old: V | undefined][] = [];

  constructor(entries: Iterable<readonly [string, V]> = []) {
    this.#entries = new Map(entries);
  }

  get(key: string): V | undefined {
    return this.#entries.get(key);
  }

  /** `undefined` deletes. */
  set(key: string, value: V | undefined): void {
    this.#undo.push([key, this.#entries.get(key)]);
    this.#put(key, value);
  }

  entries(): IterableIterator<[string, V]> {
    return this.#entries.entries();
  }

  /** Names the present state, until the next checkpoint. */
  mark(): number {
    return this.#undo.length;
  }

  rollBack(mark: number): void {
    for (const [key, old] of this.#undo.splice(mark).reverse()) this.#put(key, old);
  }

  /** Forgets the way back to before now. */
  checkpoint(): void {
    this.#undo.length = 0;
  }

  /** A copy of the map as it was at the last checkpoint. */
  atCheckpoint(): UndoableMap<V> {
    const copy = new UndoableMap(this.#entries);
    for (const [key, old] of this.#undo.toReversed()) copy.#put(key, old);
    return copy;
  }

  #put(key: string, value: V | undefined): void {
    if (value === undefined) this.#entries.delete(key);
    else this.#entries.set(key, value);
  }
}
