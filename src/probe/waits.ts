import type { ProbeService } from './types.ts';

type Listener = Parameters<ProbeService['onWait']>[0];
type Wait = Parameters<Listener>[0];

/** Tells the look-ahead when a real caller has to wait for a process. */
export class Waits {
  readonly #listeners = new Set<Listener>();
  readonly #unannounced = new Set<Wait>();

  listen(listener: Listener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  add(wait: Wait, result: Promise<unknown>): void {
    const end = (): boolean => this.#unannounced.delete(wait);
    this.#unannounced.add(wait);
    result.then(end, end);
  }

  /** Call it a tick after a request, by when every answer that needs no process has settled. Returns the listeners' work. */
  announce(): Promise<unknown>[] {
    const waits = [...this.#unannounced];
    this.#unannounced.clear();
    return waits
      .flatMap((wait) => [...this.#listeners].map((listener) => listener(wait)))
      .filter((work) => work instanceof Promise);
  }
}
