import type { Environment } from '../host/environment.ts';
import { isDirectory, makeDirectory, makeTemporaryDirectory, remove } from '../host/files.ts';
import { join } from '../host/paths.ts';
import type { Session } from '../host/session.ts';
import { BuildDirRequests } from './build-dir-requests.ts';
import { Cache } from './cache/cache.ts';
import { HeaderInputs } from './cache/header-inputs.ts';
import { LinkInputs } from './cache/link-inputs.ts';
import { ProgramInputs } from './cache/program-inputs.ts';
import { Scheduler } from './scheduler.ts';
import { describeDeclined } from './shortcuts/declined.ts';
import type { Declined, ProbeOptions } from './types.ts';

/** They make a compiler print or write more, and change no answer. */
const OUTPUT_VARIABLE = /^(?:DEPENDENCIES_OUTPUT$|SUNPRO_DEPENDENCIES$|GCC_EXTRA_DIAGNOSTIC|CC_PRINT_|CC_LOG_)/;

/** What all kinds of probe share in one run. */
export class Workshop {
  readonly session: Session;
  readonly scheduler: Scheduler;
  readonly cache: Cache;
  readonly buildDirRequests: BuildDirRequests;
  /** Every probe has a run of its own. */
  readonly alone: boolean;
  /** Messages are parsed, so tools must speak plain English; and a launcher that poses as the compiler must only start it. */
  readonly env: Environment;
  /** These three remember what they have read, and are replaced when files may have changed. */
  programs: ProgramInputs;
  headers: HeaderInputs;
  libraries: LinkInputs;
  readonly #declined = new Set<string>();
  #scratch: string | undefined;
  #files = 0;

  constructor(session: Session, { jobs, cache, alone }: ProbeOptions, beforeDispatch: () => void) {
    this.session = session;
    this.scheduler = new Scheduler(session, jobs, beforeDispatch);
    this.cache = new Cache(session, cache);
    this.alone = Boolean(alone || session.env.TSCONFIGURE_NO_BATCH);
    this.programs = new ProgramInputs(session.env);
    this.headers = new HeaderInputs(this.cache.stamps);
    this.libraries = new LinkInputs(this.cache.stamps);
    this.buildDirRequests = new BuildDirRequests(session);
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

  async changingFiles<T>(action: () => T | Promise<T>): Promise<T> {
    try {
      return await this.cache.changingFiles(action);
    } finally {
      this.programs = new ProgramInputs(this.session.env);
      this.headers = new HeaderInputs(this.cache.stamps);
      this.libraries = new LinkInputs(this.cache.stamps);
    }
  }

  /** Marks in the profile, once for each reason, where a probe first had to do without a shortcut. */
  noteDeclined(title: string, declined: readonly Declined[]): void {
    for (const line of describeDeclined(declined)) {
      if (this.#declined.has(line)) continue;
      this.#declined.add(line);
      this.session.trace.begin(`declined ${line}`, 'declined shortcuts', title)();
    }
  }

  /** In the build directory where there is one, because programs may not be run from every temporary folder. */
  get scratch(): string {
    if (this.#scratch === undefined) {
      const parent = join(this.session.buildDir, 'meson-private');
      this.#scratch = isDirectory(parent) ? join(parent, 'tsconfigure-probes') : makeTemporaryDirectory();
      makeDirectory(this.#scratch);
    }
    return this.#scratch;
  }

  newFile(extension: string): string {
    return `${this.scratch}/tsprobe${++this.#files}.${extension}`;
  }

  /** Takes the names of scratch files out of a tool's output, so that it is the same in every run. */
  tidy(output: string): string {
    return output
      .replaceAll(`${this.scratch}/`, '')
      .replace(/\btsprobe\d+(?:-[0-9a-f]{6})?/g, 'probe')
      .replace(/\bcc[A-Za-z0-9]{6}(?=\.(?:[os]|ltrans)\b)/g, 'probe')
      .trim();
  }

  async close(): Promise<void> {
    await this.scheduler.close();
    this.cache.save();
    if (this.#scratch !== undefined) remove(this.#scratch);
  }
}

/** The variables that are set, for a cache key. */
export function pickVariables(env: Environment, names: readonly string[]): Environment {
  return Object.fromEntries(names.filter((name) => env[name] !== undefined).map((name) => [name, env[name]]));
}
