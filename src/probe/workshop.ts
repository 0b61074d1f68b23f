import type { Environment } from '../host/environment.ts';
import { isDirectory, makeDirectory, makeTemporaryDirectory, remove } from '../host/files.ts';
import { join } from '../host/paths.ts';
import type { Session } from '../host/session.ts';
import { Cache } from './cache/cache.ts';
import { ProgramInputs } from './cache/program-inputs.ts';
import { Scheduler } from './scheduler.ts';
import type { ProbeOptions } from './types.ts';

/** What all kinds of probe share in one run. */
export class Workshop {
  readonly session: Session;
  readonly scheduler: Scheduler;
  readonly cache: Cache;
  readonly programs: ProgramInputs;
  /** Messages are parsed, so tools must speak English; and a launcher that poses as the compiler must stand aside. */
  readonly env: Environment;
  #scratch: string | undefined;
  #files = 0;

  constructor(session: Session, { jobs, cache }: ProbeOptions, beforeDispatch: () => void) {
    this.session = session;
    this.scheduler = new Scheduler(session, jobs, beforeDispatch);
    this.cache = new Cache(session, cache);
    this.programs = new ProgramInputs(session.env);
    const { DEPENDENCIES_OUTPUT: _, SUNPRO_DEPENDENCIES: __, ...inherited } = session.env;
    this.env = {
      ...inherited,
      LC_ALL: 'C',
      LANGUAGE: 'C',
      CCACHE_DISABLE: '1',
      DISTCC_HOSTS: 'localhost',
      ICECC: 'no',
    };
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
