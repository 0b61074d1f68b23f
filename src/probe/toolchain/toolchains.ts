/** Finding out what a compiler command is, and what its runs depend on. */

import type { Environment } from '../../host/environment.ts';
import { exists, realPath } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { basename, dirname, isAbsolute, normalize, onWindows } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { valuesOf } from '../arguments.ts';
import { type Basis, type Founded, joinBases, type Shelf } from '../cache/cache.ts';
import { isScript, LOADER_VARIABLES, variablesOfScript } from '../cache/program-inputs.ts';
import { content, type Input, presence } from '../cache/stamps.ts';
import { LANGUAGE_NAMES } from '../languages.ts';
import { type Finished, Memo, type Ticket } from '../scheduler.ts';
import type { Compiler, CompilerRequest, Detected, Language } from '../types.ts';
import { pickVariables, type Workshop } from '../workshop.ts';
import { flagIdentity, flagInputs, toolchainFlags } from './flags.ts';
import {
  type PreprocessorReport,
  readLinker,
  readLinkPrograms,
  readPreprocessorReport,
  readSearchDirs,
} from './reports.ts';
import { targetOf } from './target.ts';

const LAUNCHER = /^(?:ccache|sccache|distcc|pump|icecc|icerun|buildcache)(?:\.exe)?$/i;
/** What compilers, assemblers and linkers read from the environment. */
const VARIABLES = [
  ...LOADER_VARIABLES,
  ...[
    'CPATH',
    'C_INCLUDE_PATH',
    'CPLUS_INCLUDE_PATH',
    'OBJC_INCLUDE_PATH',
    'OBJCPLUS_INCLUDE_PATH',
    'LIBRARY_PATH',
    'LPATH',
  ],
  ...[
    'COMPILER_PATH',
    'GCC_EXEC_PREFIX',
    'GCC_SPECS',
    'GCC_COMPARE_DEBUG',
    'CCC_OVERRIDE_OPTIONS',
    'CLANG_NO_DEFAULT_CONFIG',
  ],
  ...['LD_RUN_PATH', 'LDEMULATION', 'GNUTARGET', 'SDKROOT', 'DEVELOPER_DIR', 'MACOSX_DEPLOYMENT_TARGET', 'REALGCC'],
];
/** Settings of compiler wrappers: Nix's, Debian's hardening and Emscripten. */
const WRAPPER_VARIABLE = /^(?:NIX_|DEB_BUILD_|EMCC_)/;

/** Apple's /usr/bin/clang starts the compiler that `xcode-select` has linked here. */
const CHOSEN_XCODE = ['clang', 'xcodebuild'].map((name) => `/var/db/xcode_select_link/usr/bin/${name}`);

/** A compiler command, with the flags of a check that change its programs or directories. */
export interface Toolchain {
  /** The words that start the driver. */
  readonly command: readonly string[];
  readonly shelf: Shelf;
  /** No wrapper stands before the driver. One could pass its messages through a filter that outlives it. */
  readonly direct: boolean;
  /** With those that do not exist, since a file could appear there. */
  readonly includeDirs: readonly string[];
  readonly frameworkDirs: readonly string[];
  readonly libraryDirs: readonly string[];
  readonly linker: Compiler['linker'];
  readonly basis: Basis;
}

type Driver = Pick<Toolchain, 'command' | 'shelf' | 'direct'>;

type Preprocessed = { readonly report: PreprocessorReport } | { readonly complaint: string };

interface SearchDirs {
  readonly libraries: readonly string[];

  readonly existingLibraries: readonly string[];
}

/** Each directory with its links resolved, then as it was spelled. */
const existing = (directories: readonly string[]): string[] => [
  ...new Set(directories.filter(exists).flatMap((directory) => [realPath(directory), directory])),
];

/** Passes over links such as /usr/lib/ccache/gcc, through which a launcher poses as the compiler. */
function findBehindLaunchers(name: string, env: Environment): string | undefined {
  const found = findOnPath(name, env);
  const poses = (path: string): boolean => LAUNCHER.test(basename(realPath(path)));
  if (!found || !poses(found)) return found;
  const candidates = splitSearchPath(env.PATH).map((PATH) => findOnPath(basename(name), { ...env, PATH }));
  return candidates.find((path) => path && !poses(path)) ?? found;
}

function versionOf(macros: Readonly<Record<string, string>>, banner: string): string {
  if (!('__clang__' in macros)) return [macros.__GNUC__, macros.__GNUC_MINOR__, macros.__GNUC_PATCHLEVEL__].join('.');
  const stated = /version (\d+(?:\.\d+)+(?:-\w+)?)/.exec(banner)?.[1];
  return stated ?? [macros.__clang_major__, macros.__clang_minor__, macros.__clang_patchlevel__].join('.');
}

export class Toolchains {
  readonly #workshop: Workshop;
  readonly #queries = new Memo<Founded<unknown>>();
  readonly #toolchains = new Memo<Toolchain>();
  readonly #drivers = new Map<string, Driver | undefined>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  async detect(
    { language, command: given, args = [], linkArgs = [] }: CompilerRequest,
    ticket: Ticket,
  ): Promise<Detected<Compiler>> {
    const start = given.findIndex((word) => !LAUNCHER.test(basename(word)));
    const [launcher, command] = [given.slice(0, Math.max(start, 0)), given.slice(Math.max(start, 0))];
    const subject = `the ${LANGUAGE_NAMES[language].title} compiler "${joinWords(given)}"`;
    const refuse = (
      problem: 'missing' | 'broken' | 'unsupported',
      reason: string,
      output = '',
    ): Detected<Compiler> => ({
      found: false,
      problem,
      reason,
      evidence: { command: [...command, ...args, '-v', '-E', '-dM', '-x', LANGUAGE_NAMES[language].flag, '-'], output },
    });
    const { env } = this.#workshop.session;
    const absent = [...launcher, command[0] ?? ''].find((name) => !findOnPath(name, env));
    const driver = this.#driver(command);
    if (absent !== undefined || !driver) {
      return refuse(
        'missing',
        absent === command[0] ? `${subject} was not found` : `"${absent}", of ${subject}, was not found`,
      );
    }
    const [{ value: preprocessed }, { value: directories }, { value: linker }] = await Promise.all([
      this.#preprocess(driver, ticket, language, args),
      this.#searchDirs(driver, ticket, toolchainFlags(args, 'compile')),
      this.#linker(driver, ticket, toolchainFlags([...args, ...linkArgs], 'link')),
    ]);
    if ('complaint' in preprocessed) return refuse('broken', `${subject} does not work`, preprocessed.complaint);
    const { macros, banner, triple, includeDirs, frameworkDirs } = preprocessed.report;
    if (!('__GNUC__' in macros || '__clang__' in macros))
      return refuse('unsupported', `${subject} is neither GCC nor Clang`, banner);
    const value: Compiler = {
      language,
      command,
      launcher,
      path: findOnPath(command[0] ?? '', env) ?? '',
      id: '__clang__' in macros ? 'clang' : 'gcc',
      apple: '__apple_build_version__' in macros,
      version: versionOf(macros, banner),
      banner,
      triple,
      linker,
      macros,
      includeDirs: includeDirs.map((directory) => normalize(directory)),
      frameworkDirs,
      libraryDirs: directories.existingLibraries,

      target: targetOf(macros),
    };
    return { found: true, value };
  }

  forCheck({ language, command }: Compiler, args: readonly string[], asker: Ticket): Promise<Toolchain> {
    const [compileFlags, linkFlags] = [toolchainFlags(args, 'compile'), toolchainFlags(args, 'link')];
    return this.#toolchains.get(JSON.stringify([language, command, linkFlags]), asker, async (ticket) => {
      const driver = this.#driver(command) ?? {
        command,
        direct: false,
        shelf: { label: joinWords(command), identity: 'gone' },
      };
      const [preprocessed, directories, linker] = await Promise.all([
        this.#preprocess(driver, ticket, language, compileFlags),
        this.#searchDirs(driver, ticket, compileFlags),
        this.#linker(driver, ticket, linkFlags),
      ]);
      const report = 'report' in preprocessed.value ? preprocessed.value.report : undefined;
      return {
        ...driver,
        includeDirs: report ? [...report.includeDirs, ...report.absentIncludeDirs] : [],
        frameworkDirs: report?.frameworkDirs ?? [],
        libraryDirs: directories.value.libraries,
        linker: linker.value,
        basis: joinBases(preprocessed.basis, directories.basis, linker.basis),
      };
    });
  }

  #driver(command: readonly string[]): Driver | undefined {
    const key = JSON.stringify(command);
    if (!this.#drivers.has(key)) {
      const { env } = this.#workshop.session;
      const path = findBehindLaunchers(command[0] ?? '', env);
      const variables = [
        ...VARIABLES,
        ...Object.keys(env).filter((name) => WRAPPER_VARIABLE.test(name)),
        ...(path ? variablesOfScript(path) : []),
      ];
      const shelf = { label: path ?? '', identity: pickVariables(env, variables) };
      const words = command.slice(1);
      const direct = path !== undefined && !isScript(path) && words.every((word) => word.startsWith('-'));
      this.#drivers.set(key, path === undefined ? undefined : { command: [path, ...words], shelf, direct });
    }
    return this.#drivers.get(key);
  }

  /** Runs the driver once, or not at all if the cache knows the answer. `read` gives the value and its further inputs. */
  #query<T>(
    { command: words, shelf, direct }: Driver,
    asker: Ticket,
    args: readonly string[],
    query: readonly string[],
    read: (result: Finished) => Promise<[T, () => Input[] | undefined]>,
  ): Promise<Founded<T>> {
    const { cache, scheduler, programs, env, session } = this.#workshop;
    const command = [...words, ...args, ...query];
    const flags = [...words.slice(1), ...args];
    const cwd = exists(session.buildDir) ? session.buildDir : undefined;
    const compute = async (ticket: Ticket): Promise<Founded<T>> => {
      const title = `${basename(words[0] ?? '')} ${query.join(' ')}`;
      const result = await scheduler.run(command, {
        work: 'quick',
        ticket,
        title,
        env,
        cwd,
        input: '',
        spooled: direct,
      });
      const [value, list] = await read(result);
      const basis = cache.observe(result.startedAt, () => {
        const [own, named] = [list(), flagInputs(flags, session.buildDir)];
        // In `env gcc` or `xcrun clang`, a later word is the compiler.
        const started = words.filter((word) => !word.startsWith('-')).flatMap((word) => programs.of(word));
        return own && named && [...started, ...own, ...named];
      });
      return { value, basis };
    };
    const key = [command, flagIdentity(flags, session.buildDir)];
    return this.#queries.get(JSON.stringify(command), asker, (ticket) =>
      cache.remember(shelf, key, () => compute(ticket)),
    ) as Promise<Founded<T>>;
  }

  #preprocess(
    driver: Driver,
    ticket: Ticket,
    language: Language,
    args: readonly string[],
  ): Promise<Founded<Preprocessed>> {
    const { cache, programs } = this.#workshop;
    return this.#query<Preprocessed>(
      driver,
      ticket,
      args,
      ['-v', '-E', '-dM', '-x', LANGUAGE_NAMES[language].flag, '-'],
      async (result) => {
        if (result.status !== 0) {
          const lines = `${result.stderr}${result.stdout}`.trim().split('\n');
          const errors = lines.filter((line) => /\berror:/.test(line));
          // Not stored: the inputs of a compiler that does not run are unknown.
          return [{ complaint: (errors.length > 0 ? errors : lines.slice(-20)).join('\n') }, () => undefined];
        }
        const report = readPreprocessorReport(result.stdout, result.stderr);
        const directories = [...report.includeDirs, ...report.absentIncludeDirs];
        const readsHeaders = valuesOf([...driver.command, ...args], '-include', '-imacros').length > 0;
        // A wrapper that swallows this report would swallow the lists of headers too.
        const silent = report.programs.length === 0;
        const inputs = (): Input[] => [
          ...report.programs.flatMap((name) => programs.of(name)),
          ...[...report.settings, ...this.#clangSettings(driver, report)].map(content),
          ...directories.flatMap((directory) => [
            presence(directory),
            cache.stamps.lookup(`${directory}/stdc-predef.h`),
          ]),
        ];
        return [
          { report },
          () => (readsHeaders || silent || !directories.every((path) => isAbsolute(path)) ? undefined : inputs()),
        ];
      },
    );
  }

  /** Configuration files that Clang would read if they were there. */
  #clangSettings({ command: [path = ''] }: Driver, { macros, triple }: PreprocessorReport): string[] {
    if (!('__clang__' in macros)) return [];
    const names = ['clang', 'clang++', triple, `${triple}-clang`, `${triple}-clang++`];
    const files = [dirname(realPath(path)), '/etc/clang'].flatMap((directory) =>
      names.map((name) => `${directory}/${name}.cfg`),
    );
    return '__apple_build_version__' in macros ? [...files, ...CHOSEN_XCODE] : files;
  }

  #searchDirs(driver: Driver, ticket: Ticket, args: readonly string[]): Promise<Founded<SearchDirs>> {
    const { cache, programs: programInputs } = this.#workshop;
    return this.#query<SearchDirs>(driver, ticket, args, ['-print-search-dirs'], async ({ status, stdout }) => {
      const [libraries, programs] = [readSearchDirs(stdout, 'libraries'), readSearchDirs(stdout, 'programs')];
      const inputs = (): Input[] => {
        // The driver looks for its helpers in its own directories, then in PATH.
        const prefix = /^.*-(?=[^\d.])/.exec(basename(driver.command[0] ?? ''))?.[0] ?? '';
        const names = ['as', 'ld', `${prefix}as`, `${prefix}ld`].map((name) => (onWindows ? `${name}.exe` : name));
        const places = programs.flatMap((directory) =>
          [...names, 'cc1', 'cc1plus'].map((name) => `${directory}/${name}`),
        );
        return [
          ...[...libraries, ...programs].map(presence),
          ...libraries.map((directory) => cache.stamps.lookup(`${directory}/specs`)),
          ...places.flatMap((path) => (exists(path) ? programInputs.of(path) : [cache.stamps.lookup(path)])),
          ...names.flatMap((name) => programInputs.of(name)),
        ];
      };
      const value = { libraries, existingLibraries: existing(libraries) };
      return [value, () => (status === 0 ? inputs() : undefined)];
    });
  }

  #linker(driver: Driver, ticket: Ticket, args: readonly string[]): Promise<Founded<Compiler['linker']>> {
    const { programs, scheduler, env } = this.#workshop;
    return this.#query(driver, ticket, args, ['-v', '-Wl,--version'], async ({ stdout, stderr }) => {
      const apple = /^Target: .*-apple-/m.test(stderr);
      let linker = readLinker(stdout, stderr, apple);
      if (linker.id === 'ld64' && linker.version === '') {
        // Apple's linker has no --version.
        const request = {
          work: 'quick',
          ticket,
          title: 'the linker',
          env,
          cwd: this.#workshop.scratch,
        } as const;
        const second = await scheduler.run([...driver.command, ...args, '-Wl,-v'], request);
        linker = readLinker(second.stdout, second.stderr, apple);
      }
      const started = readLinkPrograms(stderr);
      const chosen = valuesOf([...driver.command, ...args], '-fuse-ld=').map((name) =>
        isAbsolute(name) ? name : `ld.${name}`,
      );
      const known = linker.id !== 'unknown' && started.length > 0;
      return [linker, () => (known ? [...started, ...chosen].flatMap((name) => programs.of(name)) : undefined)];
    });
  }
}
