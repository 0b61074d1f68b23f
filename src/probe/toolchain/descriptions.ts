/** Asking a compiler driver for its macros, folders and linker, and working out what those answers rest on. */
import { exists } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { basename, isAbsolute, onWindows } from '../../host/paths.ts';
import { withoutColours } from '../../host/text.ts';
import { valuesOf } from '../arguments.ts';
import type { Founded } from '../cache/cache.ts';
import { isScript } from '../cache/program-inputs.ts';
import { type Input, presence } from '../cache/stamps.ts';
import { LANGUAGE_NAMES } from '../languages.ts';
import { type Finished, Memo, type Ticket } from '../scheduler.ts';
import { allows, declineAll, declinedByFlags } from '../shortcuts/declined.ts';
import { readFlags } from '../shortcuts/flags.ts';
import type { Compiler, Declined, Language } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import type { Driver } from './drivers.ts';
import {
  type PreprocessorReport,
  readLinker,
  readLinkPrograms,
  readLinkSysroot,
  readPreprocessorReport,
  readSearchDirs,
} from './reports.ts';

/** The flags for each of the driver's three reports. */
export interface Queries {
  readonly language: Language;
  readonly preprocess: readonly string[];
  readonly search: readonly string[];
  readonly link: readonly string[];
}

export interface Description {
  readonly report: PreprocessorReport;
  /** Set if the compiler does not work with these flags. */
  readonly complaint?: string | undefined;
  /** With those that do not exist. */
  readonly libraryDirs: readonly string[];
  readonly linker: Compiler['linker'];
  readonly sysroot: string;
  /** For what the reports show. */
  readonly declined: readonly Declined[];
}

export const preprocessQuery = (language: Language): string[] => [
  ...['-v', '-E', '-dM'],
  ...['-x', LANGUAGE_NAMES[language].flag, '-'],
];

function complaintOf({ status, stdout, stderr }: Finished): string | undefined {
  if (status === 0) return undefined;
  const lines = `${stderr}${stdout}`.trim().split('\n');
  const errors = lines.filter((line) => /\berror:/.test(line));
  return (errors.length > 0 ? errors : lines.slice(-20)).join('\n');
}

/** The names under which a driver looks for its assembler and linker. */
function helperNames({ command }: Driver, { link }: Queries): string[] {
  const prefix = /^.*-(?=[^\d.])/.exec(basename(command[0] ?? ''))?.[0] ?? '';
  const chosen = valuesOf([...command, ...link], '-fuse-ld=').filter((name) => !isAbsolute(name));
  const names = ['as', 'ld', ...chosen.map((name) => `ld.${name}`)];
  return [...new Set(names.flatMap((name) => [name, prefix + name]))].map((name) => (onWindows ? `${name}.exe` : name));
}

export class Descriptions {
  readonly #workshop: Workshop;
  readonly #descriptions = new Memo<Founded<Description>>();
  readonly #runs = new Memo<Finished>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  of(driver: Driver, queries: Queries, asker: Ticket): Promise<Founded<Description>> {
    // It makes no difference whether a flag is part of the command.
    const lines = [queries.preprocess, queries.search, queries.link].map((args) => [...driver.command, ...args]);
    const key = JSON.stringify([driver.plan, queries.language, lines]);
    return this.#descriptions.get(key, asker, (ticket) => {
      const flags = readFlags([...driver.command.slice(1), ...queries.preprocess, ...queries.link]);
      // A flag that brings in a header would need that header traced.
      const readsHeaders = valuesOf([...driver.command, ...queries.preprocess], '-include', '-imacros').length > 0;
      const keeps = !readsHeaders && allows([...driver.declined, ...declinedByFlags(flags)], 'cache');
      const describe = (): Promise<Founded<Description>> => this.#describe(driver, queries, keeps, ticket);
      return keeps ? this.#workshop.cache.remember(driver.shelf, key, describe, { ticket }) : describe();
    });
  }

  async #describe(driver: Driver, queries: Queries, keeps: boolean, ticket: Ticket): Promise<Founded<Description>> {
    const runs = await Promise.all([
      this.#run(driver, queries.preprocess, preprocessQuery(queries.language), ticket),
      this.#run(driver, queries.search, ['-print-search-dirs'], ticket),
      this.#run(driver, queries.link, ['-v', '-Wl,--version'], ticket),
    ]);
    const [preprocessed, searched, linked] = runs;
    const report = readPreprocessorReport(preprocessed.stdout, preprocessed.stderr);
    const linker = await this.#linker(driver, queries, linked, ticket);
    const [libraryDirs, programDirs] = [
      readSearchDirs(searched.stdout, 'libraries'),
      readSearchDirs(searched.stdout, 'programs'),
    ];
    const names = helperNames(driver, queries);
    const ownPlaces = programDirs.flatMap((directory) =>
      [...names, 'cc1', 'cc1plus', 'collect2'].map((name) => `${directory}/${name}`),
    );
    const started = [...report.programs, ...readLinkPrograms(linked.stderr)];
    const { cache, session } = this.#workshop;
    const wrappers = [...started, ...ownPlaces.filter(exists), ...names]
      .flatMap((name) => findOnPath(name, session.env) ?? [])
      .filter(isScript);
    const includeDirs = [...report.includeDirs, ...report.ignoredIncludeDirs];
    const relativeDirs = [...includeDirs, ...libraryDirs].filter((directory) => !isAbsolute(directory));
    const complaint = complaintOf(preprocessed);
    const declined: Declined[] = [
      ...report.flagFiles.flatMap((file) => declineAll(`${file} brings in flags`)),
      ...wrappers.flatMap((path) => declineAll(`${path} is a wrapper`)),
      ...relativeDirs.map((name) => ({ shortcut: 'cache', reason: `the search folder ${name} is relative` }) as const),
    ];
    if (linker.id === 'unknown') declined.push({ shortcut: 'cache', reason: 'the linker does not say what it is' });
    const value = { report, complaint, libraryDirs, linker, sysroot: readLinkSysroot(linked.stderr), declined };
    const sound = complaint === undefined && searched.status === 0 && report.programs.length > 0;
    if (!keeps || !sound || !allows(declined, 'cache')) return { value, basis: undefined };

    const inputs = (): Input[] => {
      const { programs } = this.#workshop;
      const named = readFlags([...driver.command.slice(1), ...queries.preprocess]).flatMap(({ paths }) => paths);
      return [
        ...[driver.command[0] ?? '', ...started, ...names].flatMap((name) => programs.of(name)),
        ...ownPlaces.flatMap((path) => (exists(path) ? programs.of(path) : [cache.stamps.lookup(path)])),
        ...[...includeDirs, ...libraryDirs, ...programDirs, ...named.filter(isAbsolute)].map(presence),
        ...includeDirs.map((directory) => cache.stamps.lookup(`${directory}/stdc-predef.h`)),
        ...libraryDirs.map((directory) => cache.stamps.lookup(`${directory}/specs`)),
      ];
    };
    return { value, basis: cache.observe(Math.min(...runs.map(({ startedAt }) => startedAt)), inputs) };
  }

  async #linker(driver: Driver, queries: Queries, first: Finished, ticket: Ticket): Promise<Compiler['linker']> {
    const apple = /^Target: .*-apple-/m.test(first.stderr);
    const linker = readLinker(first.stdout, first.stderr, apple);
    if (linker.id !== 'ld64' || linker.version !== '') return linker;
    // Apple's linker has no --version, and with -v it goes on to link.
    const { stdout, stderr } = await this.#run(driver, queries.link, ['-Wl,-v'], ticket, this.#workshop.scratch);
    return readLinker(stdout, stderr, apple);
  }

  #run(
    { command: words, direct }: Driver,
    args: readonly string[],
    query: readonly string[],
    asker: Ticket,
    directory = this.#workshop.session.buildDir,
  ): Promise<Finished> {
    const { scheduler, env } = this.#workshop;
    const command = [...words, ...args, ...query];
    const title = `${basename(words[0] ?? '')} ${query.join(' ')}`;
    const cwd = exists(directory) ? directory : undefined;
    return this.#runs.get(JSON.stringify(command), asker, async (ticket) => {
      const result = await scheduler.run(command, {
        work: 'quick',
        ticket,
        title,
        env,
        cwd,
        input: '',
        spooled: direct,
      });
      return { ...result, stderr: withoutColours(result.stderr) };
    });
  }
}
