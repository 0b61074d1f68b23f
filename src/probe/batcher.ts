import { Need, type Scheduler, Ticket, type Turn, type Work } from './scheduler.ts';

/** One shared run. It gives a result for each item about which it proves something, and `undefined` for the others. */
export type Attempt<Item, Result> = (
  items: readonly Item[],
  ticket: Ticket,
) => Promise<readonly (Result | undefined)[]>;

interface Member<Item, Result> {
  readonly item: Item;
  readonly ticket: Ticket;
  readonly settle: (result: Result | undefined) => void;
  readonly reject: (error: unknown) => void;
}

/** Collects items by key while they wait for a free core, then tries them together, splitting what stays undecided. */
export class Batcher<Item, Result> {
  readonly #scheduler: Scheduler;
  readonly #open = new Map<string, { members: Member<Item, Result>[]; ticket: Ticket }>();

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
  }

  /** Items of one key must bring equivalent attempts. `undefined` tells the caller to run the item's own check. */
  add(key: string, item: Item, { work, ticket }: Turn, attempt: Attempt<Item, Result>): Promise<Result | undefined> {
    return new Promise((settle, reject) => {
      const group = this.#open.get(key) ?? this.#start(key, work, attempt);
      group.members.push({ item, ticket, settle, reject });
      group.ticket.addAsker(ticket);
    });
  }

  #start(key: string, work: Work, attempt: Attempt<Item, Result>): { members: Member<Item, Result>[]; ticket: Ticket } {
    const group = { members: [], ticket: new Ticket() };
    this.#open.set(key, group);
    void this.#scheduler.turn({ work, ...group }).then(() => {
      this.#open.delete(key);
      return this.#decide(group.members, attempt);
    });
    return group;
  }

  async #decide(members: readonly Member<Item, Result>[], attempt: Attempt<Item, Result>): Promise<void> {
    const ticket = new Ticket(
      Need.never,
      members.map((member) => member.ticket),
      true,
    );
    let results: readonly (Result | undefined)[];
    try {
      results = await attempt(
        members.map((member) => member.item),
        ticket,
      );
    } catch (error) {
      // Only a run of its own can show which member hangs or kills the compiler.
      for (const member of members) members.length === 1 ? member.reject(error) : member.settle(undefined);
      return;
    }
    const undecided = members.filter((member, index) => {
      const result = results[index];
      if (result !== undefined) member.settle(result);
      return result === undefined;
    });
    if (undecided.length === 0) return;
    if (undecided.length < members.length) return this.#decide(undecided, attempt);
    if (members.length <= 2) {
      for (const member of members) member.settle(undefined);
      return;
    }
    const half = members.length >> 1;
    await Promise.all([this.#decide(members.slice(0, half), attempt), this.#decide(members.slice(half), attempt)]);
  }
}
