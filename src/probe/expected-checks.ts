import { Need, Ticket } from './scheduler.ts';

/**
 * The checks that the look-ahead expects, in the order of the project's text. When a later pass gets past one without
 * asking for it, it came of a wrong guess, and is withdrawn.
 */
export class ExpectedChecks {
  readonly #tickets = new Map<string, Ticket>();
  #current = new Set<string>();
  /** What earlier passes asked for beyond the place that this one has reached. */
  #ahead = new Set<string>();

  startPass(): void {
    this.#ahead = new Set([...this.#current, ...this.#ahead]);
    this.#current = new Set();
  }

  /** Returns the ticket to ask with. */
  add(key: string): Ticket {
    if (this.#ahead.has(key)) {
      for (const earlier of this.#ahead) {
        this.#ahead.delete(earlier);
        this.#tickets.get(earlier)?.revise(Need.never);
        if (earlier === key) break;
      }
    }
    const ticket = this.#tickets.get(key) ?? new Ticket();
    ticket.revise(Need.soon);
    this.#tickets.set(key, ticket);
    this.#current.add(key);
    return ticket;
  }

  withdrawAll(): void {
    for (const ticket of this.#tickets.values()) ticket.revise(Need.never);
    this.#current.clear();
    this.#ahead.clear();
  }

  expects(key: string): boolean {
    return this.#current.has(key) || this.#ahead.has(key);
  }
}
