/** One run's probes: each request is worked out once, at the priority of its most urgent caller. */
import type { Environment } from '../host/environment.ts';
import type { Session } from '../host/session.ts';
import { changedVariables } from './environments.ts';
import { Guesser } from './guesser.ts';
import { formatLog } from './log.ts';
import { type Probe, Prober } from './prober.ts';
import { Memo, Need, Ticket } from './scheduler.ts';
import type { Check, ProbeOptions, ProbeRecord, ProbeRequest, ProbeService, Probes, Variables } from './types.ts';
import { type Ask, createView } from './view.ts';
import { Waits } from './waits.ts';
import { type Workshop, Workshops } from './workshop.ts';

/**
 * What a run has learned in one environment since files last may have changed. What another generation learned is used
 * only through the cache.
 */
class Generation {
  readonly workshop: Workshop;
  readonly variables: Variables;
  readonly prober: Prober;
  readonly guesser: Guesser;
  readonly answers = new Memo<unknown>();
  /** The keys that a real caller has asked for. */
  readonly recorded = new Set<string>();

  constructor(workshop: Workshop, variables: Variables) {
    this.workshop = workshop;
    this.variables = variables;
    this.prober = new Prober(workshop);
    this.guesser = new Guesser(workshop, this.prober);
  }

  prefetch<V>(probe: Probe<V>, asker: Ticket): Promise<V> {
    return this.start(this.workshop.buildDirRequests.keyFor(probe.key, true), probe, asker, true);
  }

  start<V>(key: string, probe: Probe<V>, asker: Ticket, early: boolean): Promise<V> {
    const result = this.answers.get(key, asker, (ticket) => probe.run({ ticket, early }));
    // The work may have been withdrawn, and be wanted again.
    this.workshop.scheduler.wake();
    return result as Promise<V>;
  }
}

/** How soon a view's caller needs its answers. */
type Urgency = 'now' | 'soon' | 'last' | 'guess';

class Service {
  readonly workshops: Workshops;
  readonly waits = new Waits();
  readonly #session: Session;
  readonly #records = new Map<string, ProbeRecord | undefined>();
  /** A script asks hundreds of probes in one environment. */
  readonly #changes = new WeakMap<Environment, Variables>();
  readonly #generations = new Map<Workshop, Generation>();
  readonly #tickets = { now: new Ticket(Need.now), soon: new Ticket(Need.soon), last: new Ticket(Need.last) };
  /** For the views that have no environment of their own. */
  #variables: Variables = {};

  constructor(session: Session, options: ProbeOptions) {
    this.#session = session;
    this.workshops = new Workshops(session, options, () => {
      for (const lookingAhead of this.waits.announce()) this.workshops.scheduler.hold(lookingAhead);
    });
  }

  generation(variables: Variables = this.#variables): Generation {
    const workshop = this.workshops.for(variables);
    const generation = this.#generations.get(workshop) ?? new Generation(workshop, variables);
    this.#generations.set(workshop, generation);
    return generation;
  }

  records(): ProbeRecord[] {
    return [...this.#records.values()].filter((record) => record !== undefined);
  }

  withdrawGuesses(): void {
    for (const { guesser } of this.#generations.values()) guesser.checks.withdrawAll();
  }

  /** For a real caller, whose requests go into the log. */
  ask<V>(generation: Generation, probe: Probe<V>, asked: ProbeRequest): Promise<V> {
    const { workshop, variables, answers, guesser, recorded } = generation;
    const key = workshop.buildDirRequests.keyFor(probe.key, false);
    const { title } = probe;
    const queued = answers.has(key) || guesser.expects(probe.key);
    const result = generation.start(key, probe, this.#tickets.now, false);
    if (recorded.has(key)) return result;
    recorded.add(key);
    const own = Object.keys(variables).length > 0 && { variables };
    const name = own ? JSON.stringify(variables) + probe.key : probe.key;
    this.#records.set(name, this.#records.get(name));
    this.waits.add({ title, queued }, result);
    result.then(
      (value) => this.#records.set(name, { title, asked, ...own, ...probe.report(value) }),
      () => {},
    );
    return result;
  }

  view(urgency: Urgency, variables?: Variables): Probes {
    const ask: Ask = (kind, request) => {
      const generation = this.generation(variables);
      const { prober, guesser } = generation;
      if (urgency === 'guess' && kind === 'check') return guesser.check(request as Check) as Promise<never>;
      const probe = prober.prepare(kind, request);
      if (urgency === 'now') return this.ask(generation, probe, { kind, request } as ProbeRequest);
      const ticket = this.#tickets[urgency === 'last' ? 'last' : 'soon'];
      const isSearch = urgency === 'guess' && (kind === 'library' || kind === 'package');
      return isSearch ? guesser.search(probe, ticket) : generation.prefetch(probe, ticket);
    };
    const changesOf = (env: Environment): Variables => {
      const changes = this.#changes.get(env) ?? changedVariables(this.#session, env);
      this.#changes.set(env, changes);
      return changes;
    };
    return createView(() => this.generation(variables).workshop, droppable(ask), {
      // The look-ahead must not start what it would otherwise only guess at.
      background: (when) => this.view(urgency === 'guess' ? 'guess' : (when ?? 'soon'), variables),
      guessing: () => {
        for (const { guesser } of this.#generations.values()) guesser.checks.startPass();
        return this.view('guess', variables);
      },
      inEnvironment: (env) => this.view(urgency, changesOf(env)),
      useEnvironment: (env) => {
        if (urgency !== 'guess') this.#variables = changesOf(env);
      },
      changingFiles: (action, paths) => this.#changingFiles(action, paths),
    });
  }

  async #changingFiles<T>(action: () => T | Promise<T>, paths?: readonly string[]): Promise<T> {
    const { buildDirRequests } = this.generation().workshop;
    for (const workshop of this.workshops.all()) workshop.buildDirRequests.forgetAnswers();
    if (paths && buildDirRequests.confines(paths)) return action();
    try {
      return await this.workshops.changingFiles(action);
    } finally {
      this.withdrawGuesses();
      this.#generations.clear();
    }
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
  let closed: Promise<void> | undefined;
  return {
    ...service.view('now'),
    onWait: (listener) => service.waits.listen(listener),
    newWork: () => service.workshops.misses,
    derive: (label, key, compute) => service.generation({}).workshop.cache.derive(label, key, compute),
    withdrawGuesses: () => service.withdrawGuesses(),
    async report(asked, variables = {}) {
      const generation = service.generation(variables);
      const probe = generation.prober.prepare(asked.kind, asked.request);
      return probe.report(await service.ask(generation, probe, asked));
    },
    records: () => service.records(),
    log: () => formatLog(service.records()),
    close() {
      closed ??= service.workshops.close();
      return closed;
    },
  };
}
