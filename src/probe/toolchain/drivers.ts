/** What a compiler command really starts. */
import type { Environment } from '../../host/environment.ts';
import { realPath } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { basename } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Shelf } from '../cache/cache.ts';
import { holdsMark, isScript, LOADER_VARIABLES } from '../cache/program-inputs.ts';
import { digestOf } from '../cache/stamps.ts';
import { LANGUAGE_NAMES } from '../languages.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import { declineAll, declinedByVariables } from '../shortcuts/declined.ts';
import { GCC_MARKS, KNOWN_LAUNCHERS } from '../shortcuts/table.ts';
import type { Declined, Language } from '../types.ts';
import { pickVariables, type Workshop } from '../workshop.ts';
import { readDrivers, readPlan } from './reports.ts';

/** What compilers, assemblers and linkers read from the environment, beside those that rule the cache out. */
const VARIABLES = [
  ...LOADER_VARIABLES,
  ...['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'OBJC_INCLUDE_PATH', 'OBJCPLUS_INCLUDE_PATH'],
  ...['LIBRARY_PATH', 'LPATH', 'LD_RUN_PATH', 'LDEMULATION', 'GNUTARGET', 'COLLECT_NO_DEMANGLE', 'DEB_BUILD_OPTIONS'],
  ...['SDKROOT', 'DEVELOPER_DIR', 'MACOSX_DEPLOYMENT_TARGET'],
];

export interface Driver {
  /** The words that start it, the first as an absolute path. */
  readonly command: readonly string[];
  readonly shelf: Shelf;
  /** No wrapper stands before the driver. One could pass its messages through a filter that outlives it. */
  readonly direct: boolean;
  /** A digest of what the driver says in this run that it would start. Empty where its inputs can be watched instead. */
  readonly plan: string;
  readonly declined: readonly Declined[];
}

const launcherAt = (path: string): string | undefined =>
  KNOWN_LAUNCHERS.find((name) => name === basename(realPath(path)).replace(/\.exe$/i, ''));

/** The compiler that a link such as /usr/lib/ccache/gcc should start. Any other path stands for itself. */
function behindLaunchers(path: string, env: Environment): string | undefined {
  const launcher = launcherAt(path);
  if (launcher === undefined) return path;
  const searched = (launcher === 'ccache' && env.CCACHE_PATH) || env.PATH;
  const candidates = splitSearchPath(searched).map((PATH) => findOnPath(basename(path), { ...env, PATH }));
  return candidates.find((candidate) => candidate && !launcherAt(candidate));
}

export class Drivers {
  readonly #workshop: Workshop;
  readonly #drivers = new Memo<Driver>();
  readonly #plans = new Memo<string | undefined>();
  readonly #gccs = new Map<string, boolean>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  /** `flags` are those that choose the toolchain. */
  of(given: readonly string[], language: Language, flags: readonly string[], asker: Ticket): Promise<Driver> {
    return this.#drivers.get(JSON.stringify([given, language, flags]), asker, async (ticket) => {
      const { env } = this.#workshop.session;
      const [name = '', ...words] = given;
      const path = findOnPath(name, env);
      const command = [path ?? name, ...words];
      const shelf = { label: path ?? name, identity: pickVariables(env, VARIABLES) };
      const plan = path === undefined ? undefined : await this.#plan([...command, ...flags], language, ticket);
      if (plan !== undefined) return { command, shelf, direct: true, plan, declined: declinedByVariables(env) };
      const declined = declineAll(`${joinWords(given)} is a wrapper, or a compiler that is not known`);
      return { command, shelf, direct: false, plan: '', declined };
    });
  }

  /**
   * GCC names every folder that it would look in. Clang leaves out those that are absent, and a launcher has settings of
   * its own, so these are asked in every run. Undefined if something else stands before the driver.
   */
  #plan(command: readonly string[], language: Language, asker: Ticket): Promise<string | undefined> {
    return this.#plans.get(JSON.stringify([command, language]), asker, (ticket) =>
      this.#ask(command, language, ticket),
    );
  }

  async #ask(command: readonly string[], language: Language, ticket: Ticket): Promise<string | undefined> {
    const { scheduler, env } = this.#workshop;
    const [path = ''] = command;
    if (!this.#gccs.has(path)) this.#gccs.set(path, holdsMark(path, GCC_MARKS));
    if (this.#gccs.get(path)) return '';
    const expected = isScript(path) ? undefined : behindLaunchers(path, env);
    if (expected === undefined) return undefined;
    const query = ['-###', '-x', LANGUAGE_NAMES[language].flag, '-'];
    const request = { work: 'quick', ticket, title: `${basename(path)} -###`, env, cwd: '/', input: '' } as const;
    const { stderr } = await scheduler.run([...command, ...query], request);
    const [answered] = readDrivers(stderr);
    // Apple's /usr/bin/clang only starts the one of the chosen Xcode.
    const isAppleShim = expected.startsWith('/usr/bin/') && stderr.startsWith('Apple clang');
    const isItself = answered !== undefined && (isAppleShim || realPath(answered) === realPath(expected));
    return isItself ? digestOf(readPlan(stderr)) : undefined;
  }
}
