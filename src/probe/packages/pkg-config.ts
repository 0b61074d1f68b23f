/**
 * Asking pkg-config, as seldom as possible. A shortcut is exact or it is not taken. A "no" is kept only with a cause that
 * the watched files show. Nothing that a wrapper says is kept.
 */

import { delimiter } from 'node:path';
import type { Environment } from '../../host/environment.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { joinWords } from '../../host/shell-words.ts';
import { anchorPath, anchorVariables } from '../../host/working-directory.ts';
import type { Basis, Founded, Shelf } from '../cache/cache.ts';
import { content } from '../cache/stamps.ts';
import { Memo, type Ticket, URGENT } from '../scheduler.ts';
import type { Declined, Detected, PackageFault, PkgConfigTool, RunResult } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { absenceOf, faultOfPackage } from './faults.ts';
import { namesFile, PcFiles } from './pc-files.ts';
import { decodePrinted, packagesNotFound, versionMismatchIn } from './pkg-config-output.ts';
import { readTest } from './pkg-config-query.ts';
import { identifyTool, isRedirected, type Layout, readLayout, variablesOfTool } from './pkg-config-tool.ts';

const FOLDER_VARIABLES = ['PKG_CONFIG_PATH', 'PKG_CONFIG_LIBDIR', 'PKG_CONFIG_SYSROOT_DIR'];

/** These change which `-L` flags count as the system's. */
const LIBRARY_VARIABLES = [
  'PKG_CONFIG_SYSTEM_LIBRARY_PATH',
  'PKG_CONFIG_ALLOW_SYSTEM_LIBS',
  'PKG_CONFIG_SYSROOT_DIR',
  'LIBRARY_PATH',
  'BELIBRARIES',
];

interface Defaults {
  readonly version: RunResult;
  /** Undefined if it is not known what the tool reads. */
  readonly layout?: Layout | undefined;
}

/** What one package needs, in pkg-config's words. */
export type Description =
  | { readonly error: string }
  | { readonly version: string; readonly cflags: string; readonly libs: string; readonly libsWithSystemDirs: string };

interface Outcome<T> {
  readonly value: T;
  /** The same files would give it again. */
  readonly lasting: boolean;
}

/** Its folders are absolute, since flags that are made from them are used in the build directory. */
function environmentFor(tool: PkgConfigTool, ambient: Environment, cwd: string): Environment {
  const list = (directories: readonly string[]): string => directories.join(delimiter);
  const env = {
    ...ambient,
    ...(tool.path && { PKG_CONFIG_PATH: list(tool.path) }),
    ...(tool.libdir?.length && { PKG_CONFIG_LIBDIR: list(tool.libdir) }),
    ...(tool.sysroot && { PKG_CONFIG_SYSROOT_DIR: tool.sysroot }),
  };
  return anchorVariables(env, FOLDER_VARIABLES, cwd);
}

/** The tool also says "not found" of a file that it failed to open or parse, so the files have to agree. */
function isLasting({ status, stderr }: RunResult, files: PcFiles | undefined): boolean {
  if (status !== 1) return status === 0;
  const missing = packagesNotFound(stderr);
  return missing.length > 0 ? missing.every((name) => files?.lacks(name)) : versionMismatchIn(stderr) !== undefined;
}

/** Whether a word of a question leads to a file outside the search path. */
const leadsOutside = (word: unknown): boolean =>
  typeof word === 'string' &&
  (word.startsWith('-') ? /^--(with-path|personality|log-file)/.test(word) : namesFile(word));

/** Said only where the files agree. */
const notFound = (name: string): { readonly error: string } => ({
  error: `Package '${name}' was not found in the pkg-config search path`,
});

/** One pkg-config command in the environment of one machine. */
export class PkgConfig {
  readonly #workshop: Workshop;
  readonly #command: readonly string[];
  readonly #path: string | undefined;
  readonly #env: Environment;
  readonly #shelf: Shelf;
  /** Whether an answer may be worked out from the files, without running the tool. */
  readonly #shortcuts: boolean;
  readonly #answers = new Memo<unknown>();
  #defaults: Promise<Founded<Defaults>> | undefined;
  #files: PcFiles | undefined;
  #observed: { readonly files: PcFiles; readonly basis: Basis } | undefined;

  constructor(workshop: Workshop, tool: PkgConfigTool) {
    const { session } = workshop;
    this.#workshop = workshop;
    this.#command = tool.command;
    this.#shortcuts = !workshop.alone;
    this.#env = environmentFor(tool, workshop.env, session.cwd);
    this.#path = findOnPath(tool.command[0] ?? '', this.#env);
    const label = this.#path ?? '';
    this.#shelf = {
      label,
      identity: [variablesOfTool(label, this.#env), this.#searchDirs([]), tool.command.slice(1)],
    };
  }

  async detect(): Promise<Detected<string>> {
    const name = `"${joinWords(this.#command)}"`;
    const command = [...this.#command, '--version'];
    if (!this.#path)
      return { found: false, problem: 'missing', reason: `${name} was not found`, evidence: { command, output: '' } };
    const { status, stdout, stderr } = (await this.#readDefaults()).value.version;
    if (status === 0) return { found: true, value: stdout.trim() };
    return {
      found: false,
      problem: 'broken',
      reason: `${name} does not work`,
      evidence: { command, output: stderr.trim() },
    };
  }

  /** Says so if the tool is one whose answers cannot be kept. */
  async declined(): Promise<Declined[] | undefined> {
    if (!this.#path || (await this.#readDefaults()).value.layout) return undefined;
    const reason = `${joinWords(this.#command)} is a wrapper, or reads files that are not watched`;
    const declined: Declined[] = [{ shortcut: 'cache', reason }];
    this.#workshop.noteDeclined('pkg-config', declined);
    return declined;
  }

  query(args: readonly string[], asker: Ticket): Promise<RunResult> {
    return this.#remember(args, asker, async (ticket, files) => {
      const test = this.#env.PKG_CONFIG_DEBUG_SPEW === undefined ? readTest(args) : undefined;
      const [name = '', other] = test?.packages ?? [];
      const absent = other === undefined && files?.lacks(name);
      if (absent && this.#shortcuts) return { value: { status: 1, stdout: '', stderr: '' }, lasting: true };
      const value = await this.#run(args, ticket);
      const failedSilently = files && value.status === 1 && value.stderr === '';
      return {
        value,
        lasting: failedSilently ? await this.#isExplained(args, files, ticket) : isLasting(value, files),
      };
    });
  }

  /** Whether a failure without a message has a cause that the files show. */
  async #isExplained(args: readonly string[], files: PcFiles, ticket: Ticket): Promise<boolean> {
    if (!this.#workshop.cache.enabled) return false;
    const loud = await this.#run(['--print-errors', ...args.filter((arg) => arg !== '--silence-errors')], ticket);
    if (loud.status !== 1 || loud.stderr !== '') return loud.status === 1 && isLasting(loud, files);
    // pkgconf never says that a version falls short of an option's. Nothing else is left if the packages are sound.
    const test = readTest(args);
    return test?.hasVersionOption === true && (await this.query(['--exists', ...test.packages], ticket)).status === 0;
  }

  describe(name: string, isStatic: boolean, asker: Ticket, doubtful = false): Promise<Description> {
    return this.#remember([name, isStatic], asker, async (ticket, files, layout): Promise<Outcome<Description>> => {
      if (this.#shortcuts && files?.lacks(name)) return { value: notFound(name), lasting: true };
      const known = this.#shortcuts ? files?.versionOf(name) : undefined;
      const libsArgs = [...(isStatic ? ['--static'] : []), '--libs', name];
      const printed = (stdout: string): RunResult => ({ status: 0, stdout, stderr: '' });
      const failure = (result: RunResult): Outcome<Description> => {
        const absent = files?.lacks(name) && packagesNotFound(result.stderr).includes(name);
        return { value: absent ? notFound(name) : { error: result.stderr.trim() }, lasting: isLasting(result, files) };
      };
      const asked = known === undefined ? this.#run(['--modversion', name], ticket) : printed(known);
      if (doubtful && (await asked).status !== 0) return failure(await asked);
      const [version, cflags, all] = await Promise.all([
        asked,
        this.#run(['--cflags', name], ticket),
        this.#run(libsArgs, ticket, { PKG_CONFIG_ALLOW_SYSTEM_LIBS: '1' }),
      ]);
      const failed = [version, cflags, all].find(({ status }) => status !== 0);
      if (failed) return failure(failed);
      const filtered = this.#shortcuts && layout ? this.#withoutSystemDirs(all.stdout, layout) : undefined;
      const libs = filtered === undefined ? await this.#run(libsArgs, ticket) : printed(filtered);
      if (libs.status !== 0) return failure(libs);
      const value = {
        version: version.stdout.trim(),
        cflags: cflags.stdout,
        libs: libs.stdout,
        libsWithSystemDirs: all.stdout,
      };
      return { value, lasting: true };
    });
  }

  /** `error` is from `describe`. A package that is plainly absent costs no look at the system's folders. */
  async faultOf(name: string, error: string): Promise<PackageFault> {
    const { layout } = (await this.#readDefaults()).value;
    const path = { directories: this.#searchDirs(layout?.searchDirs ?? []), named: this.#searchDirs([]) };
    if (error === notFound(name).error) return absenceOf(name, path);
    return faultOfPackage(name, error, this.#command[0] ?? '', path);
  }

  #remember<T>(
    key: readonly unknown[],
    asker: Ticket,
    compute: (ticket: Ticket, files?: PcFiles, layout?: Layout) => Promise<Outcome<T>>,
  ): Promise<T> {
    return this.#answers.get(JSON.stringify(key), asker, async (ticket) => {
      const { value: defaults, basis: toolBasis } = await this.#readDefaults();
      const { layout } = defaults;
      if (!layout || key.some(leadsOutside)) return (await compute(ticket)).value;
      const { value } = await this.#workshop.cache.remember(this.#shelf, key, async (): Promise<Founded<T>> => {
        const files = this.#currentFiles(layout);
        const basis = toolBasis && this.#observe(files);
        const { value, lasting } = await compute(ticket, files, layout);
        return { value, basis: lasting && toolBasis && basis ? [...toolBasis, ...basis] : undefined };
      });
      return value;
    }) as Promise<T>;
  }

  #searchDirs(builtIn: readonly string[]): string[] {
    const { PKG_CONFIG_PATH, PKG_CONFIG_LIBDIR } = this.#env;
    const standard = PKG_CONFIG_LIBDIR === undefined ? builtIn : splitSearchPath(PKG_CONFIG_LIBDIR);
    const directories = [...splitSearchPath(PKG_CONFIG_PATH), ...standard];
    return [...new Set(directories.map((directory) => anchorPath(directory, this.#workshop.session.cwd)))];
  }

  #currentFiles({ searchDirs }: Layout): PcFiles {
    const directories = this.#searchDirs(searchDirs);
    const isVolatile = directories.some((directory) => this.#workshop.cache.stamps.isVolatile(content(directory)));
    if (isVolatile || !this.#files?.isCurrent) this.#files = new PcFiles(directories);
    return this.#files;
  }

  #observe(files: PcFiles): Basis {
    if (this.#observed?.files !== files) {
      this.#observed = { files, basis: this.#workshop.cache.observe(files.readAt, () => files.inputs()?.map(content)) };
    }
    return this.#observed.basis;
  }

  /** Saves a second run of `--libs`, where it is certain which `-L` flags that would leave out. */
  #withoutSystemDirs(libs: string, { systemLibraryDirs }: Layout): string | undefined {
    if (!libs.includes('-L')) return libs;
    if (!systemLibraryDirs || LIBRARY_VARIABLES.some((name) => this.#env[name] !== undefined)) return undefined;
    // pkgconf 2 leaves a group of libraries as it is.
    if (/[\\'"]|--start-group/.test(libs)) return undefined;
    const words = libs.match(/[^ \n]+/g) ?? [];
    const kept = words.filter((word) => !(word.startsWith('-L') && systemLibraryDirs.includes(word.slice(2))));
    return kept.some((word) => word.startsWith('-L')) ? undefined : kept.join(' ');
  }

  #readDefaults(): Promise<Founded<Defaults>> {
    const path = this.#path;
    this.#defaults ??=
      path === undefined || isRedirected(path, this.#command.slice(1), this.#env)
        ? this.#askVersionOnly()
        : this.#workshop.cache.remember(this.#shelf, 'defaults', () => this.#askDefaults(path));
    return this.#defaults;
  }

  async #askVersionOnly(): Promise<Founded<Defaults>> {
    return { value: { version: await this.#run(['--version'], URGENT) }, basis: undefined };
  }

  async #askDefaults(path: string): Promise<Founded<Defaults>> {
    const { cache, programs } = this.#workshop;
    const readAt = Date.now();
    const tool = identifyTool(path);
    if (!tool) return this.#askVersionOnly();
    const [version, pcPath, dump] = await Promise.all([
      this.#run(['--version'], URGENT),
      this.#run(['--variable=pc_path', 'pkg-config'], URGENT, { PKG_CONFIG_SYSROOT_DIR: undefined }),
      tool.hasPersonalities ? this.#run(['--dump-personality'], URGENT) : undefined,
    ]);
    const found = version.status === 0 ? readLayout(path, this.#env, pcPath, dump) : undefined;
    const basis = found && cache.observe(readAt, () => [...programs.of(path), ...found.files.map(content)]);
    return { value: { version, layout: found?.layout }, basis };
  }

  async #run(args: readonly string[], ticket: Ticket, extra: Environment = {}): Promise<RunResult> {
    const command = [this.#path ?? this.#command[0] ?? '', ...this.#command.slice(1), ...args];
    const { status, stdoutBytes, stderr } = await this.#workshop.scheduler.run(command, {
      work: 'quick',
      ticket,
      title: `pkg-config ${args.join(' ')}`,
      env: { ...this.#env, ...extra },
    });
    return { status, stdout: decodePrinted(stdoutBytes), stderr };
  }
}
