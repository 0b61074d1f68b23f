/** Finding out what a compiler command is, and which shortcuts its runs may take. */

import { exists, realPath } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { basename, normalize } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { obstacleTo } from '../../host/start-failure.ts';
import type { Basis } from '../cache/cache.ts';
import { LANGUAGE_NAMES } from '../languages.ts';
import { Memo, type Ticket } from '../scheduler.ts';
import { readFlags, toolchainFlags } from '../shortcuts/flags.ts';
import type { Compiler, CompilerRequest, Detected } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { Descriptions, preprocessQuery } from './descriptions.ts';
import { type Driver, Drivers } from './drivers.ts';
import { targetOf } from './target.ts';

export const LAUNCHER = /^(?:ccache|sccache|distcc|pump|icecc|icerun|buildcache)(?:\.exe)?$/i;

export const ONLY_LAUNCHES = 'is only a launcher, and no compiler follows it';

/** A compiler command, with the flags of a check that change its programs or directories. */
export interface Toolchain extends Driver {
  /** With those that do not exist, since a file could appear there. */
  readonly includeDirs: readonly string[];
  readonly frameworkDirs: readonly string[];
  readonly libraryDirs: readonly string[];
  readonly linker: Compiler['linker'];
  readonly sysroot: string;
  readonly basis: Basis;
}

/** Nothing is asked of a wrapper but its checks. */
const UNDESCRIBED = {
  includeDirs: [],
  frameworkDirs: [],
  libraryDirs: [],
  linker: { id: 'unknown', version: '' },
  sysroot: '',
  basis: undefined,
} as const;

/** Each directory with its links resolved, then as it was spelled. */
const existing = (directories: readonly string[]): string[] => [
  ...new Set(directories.filter(exists).flatMap((directory) => [realPath(directory), directory])),
];

function versionOf(macros: Readonly<Record<string, string>>, banner: string): string {
  if (!('__clang__' in macros)) return [macros.__GNUC__, macros.__GNUC_MINOR__, macros.__GNUC_PATCHLEVEL__].join('.');
  const stated = /version (\d+(?:\.\d+)+(?:-\w+)?)/.exec(banner)?.[1];
  return stated ?? [macros.__clang_major__, macros.__clang_minor__, macros.__clang_patchlevel__].join('.');
}

export class Toolchains {
  readonly #workshop: Workshop;
  readonly #drivers: Drivers;
  readonly #descriptions: Descriptions;
  readonly #toolchains = new Memo<Toolchain>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
    this.#drivers = new Drivers(workshop);
    this.#descriptions = new Descriptions(workshop);
  }

  async detect(
    { language, command: given, args = [], linkArgs = [] }: CompilerRequest,
    ticket: Ticket,
  ): Promise<Detected<Compiler>> {
    const start = given.findIndex((word) => !LAUNCHER.test(basename(word)));
    // Some launchers fall back on `cc` when no compiler follows them.
    const isBare = start < 0 || (start > 0 && given[start]?.startsWith('-'));
    const [launcher, command] = isBare ? [[], given] : [given.slice(0, start), given.slice(start)];
    const subject = `the ${LANGUAGE_NAMES[language].title} compiler "${joinWords(given)}"`;
    const refuse = (
      problem: 'missing' | 'broken' | 'unsupported' | 'launcher',
      reason: string,
      output = '',
    ): Detected<Compiler> => ({
      found: false,
      problem,
      reason,
      absent: problem === 'missing' ? absent : undefined,
      evidence: { command: [...command, ...args, ...preprocessQuery(language)], output },
    });
    const { env } = this.#workshop.session;
    const absent = [...launcher, command[0] ?? ''].find((name) => !findOnPath(name, env));
    if (absent !== undefined) {
      const obstacle = obstacleTo(absent, { env });
      if (obstacle) return refuse('broken', `${subject} does not work`, `cannot run ${absent}: ${obstacle}`);
      return refuse(
        'missing',
        absent === command[0] ? `${subject} was not found` : `"${absent}", of ${subject}, was not found`,
      );
    }
    const search = toolchainFlags(readFlags(args), 'compile');
    const link = toolchainFlags(readFlags([...args, ...linkArgs]), 'link');
    const driver = await this.#drivers.of(command, language, link, ticket);
    const described = await this.#descriptions.of(driver, { language, preprocess: args, search, link }, ticket);
    const { report, complaint, linker, libraryDirs } = described.value;
    if (complaint !== undefined && isBare) return refuse('launcher', `${subject} ${ONLY_LAUNCHES}`);
    if (complaint !== undefined) return refuse('broken', `${subject} does not work`, complaint);
    const { macros, banner, triple, includeDirs, frameworkDirs } = report;
    if (!('__GNUC__' in macros || '__clang__' in macros))
      return refuse('unsupported', `${subject} is neither GCC nor Clang`, banner);
    const value: Compiler = {
      language,
      command,
      launcher,
      path: driver.command[0] ?? '',
      id: '__clang__' in macros ? 'clang' : 'gcc',
      apple: '__apple_build_version__' in macros,
      version: versionOf(macros, banner),
      banner,
      triple,
      linker,
      macros,
      includeDirs: includeDirs.map((directory) => normalize(directory)),
      frameworkDirs,
      libraryDirs: existing(libraryDirs),
      target: targetOf(macros),
    };
    return { found: true, value };
  }

  forCheck({ language, command, target }: Compiler, args: readonly string[], asker: Ticket): Promise<Toolchain> {
    const flags = readFlags(args);
    const link = toolchainFlags(flags, 'link', target.cpuFamily);
    return this.#toolchains.get(JSON.stringify([language, command, link]), asker, async (ticket) => {
      const driver = await this.#drivers.of(command, language, link, ticket);
      if (!driver.direct) return { ...driver, ...UNDESCRIBED };
      const search = toolchainFlags(flags, 'compile', target.cpuFamily);
      const queries = { language, preprocess: search, search, link };
      const { value, basis } = await this.#descriptions.of(driver, queries, ticket);
      const { report, libraryDirs, linker, sysroot } = value;
      return {
        ...driver,
        declined: [...driver.declined, ...value.declined],
        includeDirs: [...report.includeDirs, ...report.ignoredIncludeDirs],
        frameworkDirs: report.frameworkDirs,
        libraryDirs,
        linker,
        sysroot,
        basis,
      };
    });
  }
}
