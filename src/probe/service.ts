/** One run's probes: each request is worked out once, at the priority of its most urgent caller. */
import type { Session } from '../host/session.ts';
import { Guesser } from './guesser.ts';
import { formatLog } from './log.ts';
import { type Probe, Prober } from './prober.ts';
import { Memo, Need, Ticket } from './scheduler.ts';
import type { Check, ProbeOptions, ProbeRecord, ProbeRequest, ProbeService, Probes } from './types.ts';
import { type Ask, createView } from './view.ts';
import { Waits } from './waits.ts';
import { Workshop } from './workshop.ts';

/** What a run has learned since files last may have changed. What came before is used again only through the cache. */
class Generation {
  readonly prober: Prober;
  readonly guesser: Guesser;
  readonly answers = new Memo<unknown>();
  /** The keys that a real caller has asked for. */
  readonly recorded = new Set<string>();

  constructor(workshop: Workshop) {
    this.prober = new Prober(workshop);
    this.guesser = new Guesser(workshop, this.prober);
  }
}

class Service {
  readonly workshop: Workshop;
  readonly waits = new Waits();
  readonly #records = new Map<string, ProbeRecord | undefined>();
  #generation: Generation;

  constructor(session: Session, options: ProbeOptions) {
    this.workshop = new Workshop(session, options, () => {
      for (const lookingAhead of this.waits.announce()) this.workshop.scheduler.hold(lookingAhead);
    });
    this.#generation = new Generation(this.workshop);
  }

  get generation(): Generation {
    return this.#generation;
  }

  records(): ProbeRecord[] {
    return [...this.#records.values()].filter((record) => record !== undefined);
  }

  async changingFiles<T>(action: () => T | Promise<T>, paths?: readonly string[]): Promise<T> {
    const { buildDirRequests } = this.workshop;
    buildDirRequests.forgetAnswers();
    if (paths && buildDirRequests.confines(paths)) return action();
    try {
      return await this.workshop.changingFiles(action);
    } finally {
      this.#generation.guesser.checks.withdrawAll();
      this.#generation = new Generation(this.workshop);
    }
  }

  /** For a real caller, whose requests go into the log. */
  ask<V>(probe: Probe<V>, asked: ProbeRequest, asker: Ticket): Promise<V> {
    const key = this.workshop.buildDirRequests.keyFor(probe.key, false);
    const { title } = probe;
    const { answers, guesser, recorded } = this.#generation;
    const queued = answers.has(key) || guesser.expects(probe.key);
    const result = this.#start(key, probe, asker, false);
    if (recorded.has(key)) return result;
    recorded.add(key);
    this.#records.set(probe.key, this.#records.get(probe.key));
    this.waits.add({ title, queued }, result);
    result.then(
      (value) => this.#records.set(probe.key, { title, asked, ...probe.report(value) }),
      () => {},
    );
    return result;
  }

  prefetch<V>(probe: Probe<V>, asker: Ticket): Promise<V> {
    return this.#start(this.workshop.buildDirRequests.keyFor(probe.key, true), probe, asker, true);
  }

  #start<V>(key: string, probe: Probe<V>, asker: Ticket, early: boolean): Promise<V> {
    const result = this.#generation.answers.get(key, asker, (ticket) => probe.run({ ticket, early }));
    // The work may have been withdrawn, and be wanted again.
    this.workshop.scheduler.wake();
    return result as Promise<V>;
  }
}

/** A prefetcher may drop the promise; an error then waits for a real caller. */
function droppable(ask: Ask): Ask {
  return (kind, request) => {
    const result = (async () => ask(kind, request))();
    result.catch(() => {});
    return result;
  };
}

export function createProbes(session: Session, options: ProbeOptions): ProbeService {
  const service = new Service(session, options);
  const { workshop } = service;
  const [now, soon, last] = [new Ticket(Need.now), new Ticket(Need.soon), new Ticket(Need.last)];
  const prepare: Prober['prepare'] = (kind, request) => service.generation.prober.prepare(kind, request);

  const askNow: Ask = (kind, request) => service.ask(prepare(kind, request), { kind, request } as ProbeRequest, now);
  const askSoon: Ask = (kind, request) => service.prefetch(prepare(kind, request), soon);
  const askLast: Ask = (kind, request) => service.prefetch(prepare(kind, request), last);
  const guess: Ask = (kind, request) => {
    const { guesser } = service.generation;
    if (kind === 'check') return guesser.check(request as Check) as Promise<never>;
    if (kind === 'library' || kind === 'package') return guesser.search(prepare(kind, request), soon);
    return askSoon(kind, request);
  };

  const others: Parameters<typeof createView>[2] = {
    background: (when) => (when === 'last' ? lastView : backgroundView),
    guessing() {
      service.generation.guesser.checks.startPass();
      return guessingView;
    },
    changingFiles: (action, paths) => service.changingFiles(action, paths),
  };
  const backgroundView: Probes = createView(workshop, droppable(askSoon), others);
  const lastView: Probes = createView(workshop, droppable(askLast), others);
  // The look-ahead must not start what it would otherwise only guess at.
  const guessingView: Probes = createView(workshop, droppable(guess), { ...others, background: () => guessingView });

  let closed: Promise<void> | undefined;
  return {
    ...createView(workshop, droppable(askNow), others),
    onWait: (listener) => service.waits.listen(listener),
    newWork: () => workshop.cache.misses,
    async report(asked) {
      const probe = prepare(asked.kind, asked.request);
      return probe.report(await service.ask(probe, asked, now));
    },
    records: () => service.records(),
    log: () => formatLog(service.records()),
    close() {
      closed ??= workshop.close();
      return closed;
    },
  };
}
