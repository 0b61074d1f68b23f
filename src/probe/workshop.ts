import type { Environment } from '../host/environment.ts';
import type { Session } from '../host/session.ts';
import { BuildDirRequests } from './build-dir-requests.ts';
import { Cache } from './cache/cache.ts';
import { HeaderInputs } from './cache/header-inputs.ts';
import { LinkInputs } from './cache/link-inputs.ts';
import { ProgramInputs } from './cache/program-inputs.ts';
import { withVariables } from './environments.ts';
import { Scheduler } from './scheduler.ts';
import { ScratchFolder } from './scratch-folder.ts';
import { describeDeclined } from './shortcuts/declined.ts';
import type { Declined, ProbeOptions, Variables } from './types.ts';

/** They make a compiler print or write more, and change no answer. */
const OUTPUT_VARIABLE = /^(?:DEPENDENCIES_OUTPUT$|SUNPRO_DEPENDENCIES$|GCC_EXTRA_DIAGNOSTIC|CC_PRINT_|CC_LOG_)/;

/** The cache and what has been read for it. It serves one search path, since it remembers where programs were found. */
class Store {
  readonly cache: Cache;
  /** These three are replaced when files may have changed. */
  programs: ProgramInputs;
  headers: HeaderInputs;
  libraries: LinkInputs;
  readonly #env: Environment;

  constructor(session: Session, use: ProbeOptions['cache']) {
    this.#env = session.env;
    this.cache = new Cache(session, use);
    this.programs = new ProgramInputs(session.env);
    this.headers = new HeaderInputs(this.cache.stamps);
    this.libraries = new LinkInputs(this.cache.stamps);
  }

  endChanges(): void {
    this.cache.endChanges();
    this.programs = new ProgramInputs(this.#env);
    this.headers = new HeaderInputs(this.cache.stamps);
    this.libraries = new LinkInputs(this.cache.stamps);
  }
}

/** What the probes of one run share, whatever their environment. */
export class Workshops {
  readonly scheduler: Scheduler;
  readonly scratch: ScratchFolder;
  /** Every probe has a run of its own. */
  readonly alone: boolean;
  /** The reasons for declined shortcuts that the profile has. */
  readonly noted = new Set<string>();
  readonly #session: Session;
  readonly #use: ProbeOptions['cache'];
  readonly #workshops = new Map<string, Workshop>();
  readonly #stores = new Map<string, Store>();

  constructor(session: Session, { jobs, cache, alone }: ProbeOptions, beforeDispatch: () => void) {
    this.#session = session;
    this.#use = cache;
    this.scheduler = new Scheduler(session, jobs, beforeDispatch);
    this.scratch = new ScratchFolder(session.buildDir);
    this.alone = Boolean(alone || session.env.TSCONFIGURE_NO_BATCH);
  }

  for(variables: Variables): Workshop {
    const key = JSON.stringify(variables);
    let workshop = this.#workshops.get(key);
    if (!workshop) {
      const session = { ...this.#session, env: withVariables(this.#session.env, variables) };
      workshop = new Workshop(session, this, this.#storeFor(session));
      this.#workshops.set(key, workshop);
    }
    return workshop;
  }

  all(): Workshop[] {
    return [...this.#workshops.values()];
  }

  /** How many answers had to be worked out so far. */
  get misses(): number {
    return [...this.#stores.values()].reduce((sum, { cache }) => sum + cache.misses, 0);
  }

  /** After this, the inputs of each answer are looked at again before it is used. */
  async changingFiles<T>(action: () => T | Promise<T>): Promise<T> {
    for (const { cache } of this.#stores.values()) cache.beginChanges();
    try {
      return await action();
    } finally {
      for (const store of this.#stores.values()) store.endChanges();
    }
  }

  async close(): Promise<void> {
    await this.scheduler.close();
    const fault = [...this.#stores.values()].map(({ cache }) => cache.save()).find(Boolean);
    // No warning, which --fatal-meson-warnings would make an error.
    if (fault) this.#session.reporter.line(`The probe cache was not saved: ${fault.message}`);
    this.scratch.remove();
  }

  #storeFor(session: Session): Store {
    const { PATH, PATHEXT, LD_LIBRARY_PATH } = session.env;
    const key = JSON.stringify([PATH, PATHEXT, LD_LIBRARY_PATH]);
    const store = this.#stores.get(key) ?? new Store(session, this.#use);
    this.#stores.set(key, store);
    return store;
  }
}

/** What all kinds of probe share in one environment. */
export class Workshop {
  readonly session: Session;
  readonly scheduler: Scheduler;
  readonly cache: Cache;
  readonly buildDirRequests: BuildDirRequests;
  /** Every probe has a run of its own. */
  readonly alone: boolean;
  /** Messages are parsed, so tools must speak plain English; and a launcher that poses as the compiler must only start it. */
  readonly env: Environment;
  readonly #shared: Workshops;
  readonly #store: Store;

  constructor(session: Session, shared: Workshops, store: Store) {
    this.session = session;
    this.scheduler = shared.scheduler;
    this.cache = store.cache;
    this.alone = shared.alone;
    this.buildDirRequests = new BuildDirRequests(session);
    this.#shared = shared;
    this.#store = store;
    const inherited = Object.entries(session.env).filter(([name]) => !OUTPUT_VARIABLE.test(name));
    this.env = {
      ...Object.fromEntries(inherited),
      LC_ALL: 'C',
      LANGUAGE: 'C',
      CCACHE_DISABLE: '1',
      DISTCC_HOSTS: 'localhost',
      ICECC: 'no',
    };
  }

  get programs(): ProgramInputs {
    return this.#store.programs;
  }

  get headers(): HeaderInputs {
    return this.#store.headers;
  }

  get libraries(): LinkInputs {
    return this.#store.libraries;
  }

  /** Marks in the profile, once for each reason, where a probe first had to do without a shortcut. */
  noteDeclined(title: string, declined: readonly Declined[]): void {
    const { noted } = this.#shared;
    for (const line of describeDeclined(declined)) {
      if (noted.has(line)) continue;
      noted.add(line);
      this.session.trace.begin(`declined ${line}`, 'declined shortcuts', title)();
    }
  }

  get scratch(): string {
    return this.#shared.scratch.path;
  }

  newFile(extension: string): string {
    return this.#shared.scratch.newFile(extension);
  }

  /** Takes the names of scratch files out of a tool's output, so that it is the same in every run. */
  tidy(output: string): string {
    return output
      .replaceAll(`${this.scratch}/`, '')
      .replace(/\btsprobe\d+\.named\//g, '')
      .replace(/\btsprobe\d+(?:-[0-9a-f]{6})?/g, 'probe')
      .replace(/\bcc[A-Za-z0-9]{6}(?=\.(?:[os]|ltrans)\b)/g, 'probe')
      .trim();
  }
}

/** The variables that are set, for a cache key. */
export function pickVariables(env: Environment, names: readonly string[]): Environment {
  return Object.fromEntries(names.filter((name) => env[name] !== undefined).map((name) => [name, env[name]]));
}
