/** Asking pkg-config, as seldom as possible. */

import { delimiter } from 'node:path';
import type { Environment } from '../../host/environment.ts';
import { listDirectory, readBytes } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { onWindows, resolve } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Basis, Founded, Shelf } from '../cache/cache.ts';
import { ignoringSystemErrors } from '../cache/folder.ts';
import { isScript, LOADER_VARIABLES } from '../cache/program-inputs.ts';
import { content, type Input } from '../cache/stamps.ts';
import { type Finished, Memo, type Ticket, URGENT } from '../scheduler.ts';
import type { Detected, PkgConfigTool, RunResult } from '../types.ts';
import { pickVariables, type Workshop } from '../workshop.ts';

/** pkg-config leaves out the flags for directories that these already name. */
const COMPILER_VARIABLES = [
  'CPATH',
  'C_INCLUDE_PATH',
  'CPLUS_INCLUDE_PATH',
  'OBJC_INCLUDE_PATH',
  'LIBRARY_PATH',
  'DESTDIR',
];

interface Defaults {
  readonly version: RunResult;
  /** Undefined if the tool does not tell. */
  readonly searchDirs?: readonly string[];
  readonly systemLibraryDirs?: readonly string[];
}

/** What one package needs, in pkg-config's words. */
export type Description =
  | { readonly error: string }
  | { readonly version: string; readonly cflags: string; readonly libs: string; readonly libsWithSystemDirs: string };

function environmentFor(tool: PkgConfigTool, ambient: Environment): Environment {
  const list = (directories: readonly string[]): string => directories.join(delimiter);
  return {
    ...ambient,
    ...((tool.path || tool.cross) && { PKG_CONFIG_PATH: list(tool.path ?? []) }),
    ...(tool.libdir?.length && { PKG_CONFIG_LIBDIR: list(tool.libdir) }),
    ...(tool.sysroot && { PKG_CONFIG_SYSROOT_DIR: tool.sysroot }),
  };
}

const plain = ({ status, stdout, stderr }: RunResult): RunResult => ({ status, stdout, stderr });

/** One pkg-config command in the environment of one machine. */
export class PkgConfig {
  readonly #workshop: Workshop;
  readonly #command: readonly string[];
  readonly #path: string | undefined;
  readonly #env: Environment;
  readonly #shelf: Shelf;
  readonly #answers = new Memo<unknown>();
  #defaults: Promise<Founded<Defaults>> | undefined;
  #files: Map<string, string> | undefined;

  constructor(workshop: Workshop, tool: PkgConfigTool) {
    this.#workshop = workshop;
    this.#command = tool.command;
    this.#env = environmentFor(tool, workshop.env);
    this.#path = findOnPath(tool.command[0] ?? '', this.#env);
    const own = Object.keys(this.#env).filter((name) => name.startsWith('PKG_CONFIG_') && this.#env[name] !== '');
    const variables = pickVariables(this.#env, [
      ...own.sort(),
      'PKG_CONFIG_LIBDIR',
      ...COMPILER_VARIABLES,
      ...LOADER_VARIABLES,
    ]);
    this.#shelf = { label: this.#path ?? '', identity: [tool.command.slice(1), variables, this.#searchDirs([])] };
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

  query(args: readonly string[], asker: Ticket): Promise<RunResult> {
    return this.#remember(args, asker, async (ticket) => plain(await this.#run(args, ticket)));
  }

  describe(name: string, isStatic: boolean, asker: Ticket): Promise<Description> {
    return this.#remember([name, isStatic], asker, async (ticket, defaults): Promise<Description> => {
      const found = this.#lookUp(name, defaults);
      if (found === 'absent') return { error: `Package '${name}' was not found in the pkg-config search path` };
      const libsArgs = [...(isStatic ? ['--static'] : []), '--libs', name];
      const [version, cflags, all] = await Promise.all([
        found?.version === undefined
          ? this.#run(['--modversion', name], ticket)
          : { status: 0, stdout: found.version, stderr: '' },
        this.#run(['--cflags', name], ticket),
        this.#run(libsArgs, ticket, { PKG_CONFIG_ALLOW_SYSTEM_LIBS: '1' }),
      ]);
      const failed = [version, cflags, all].find(({ status }) => status !== 0);
      if (failed) return { error: failed.stderr.trim() };
      const libs = this.#withoutSystemDirs(all.stdout, defaults) ?? (await this.#run(libsArgs, ticket)).stdout;
      return { version: version.stdout.trim(), cflags: cflags.stdout, libs, libsWithSystemDirs: all.stdout };
    });
  }

  /** An answer rests on all the `.pc` files, which are few and small: any of them may require or provide another. */
  #remember<T>(
    key: readonly unknown[],
    asker: Ticket,
    compute: (ticket: Ticket, defaults: Defaults) => Promise<T>,
  ): Promise<T> {
    const { cache } = this.#workshop;
    return this.#answers.get(JSON.stringify(key), asker, async (ticket) => {
      const { value: defaults, basis: toolBasis } = await this.#readDefaults();
      const namesFile = key.some((word) => typeof word === 'string' && /\.pc$|^--with-path/.test(word));
      const { value } = await cache.remember(this.#shelf, key, async () => {
        const basis = toolBasis && !namesFile ? this.#observeFiles(defaults) : undefined;
        return { value: await compute(ticket, defaults), basis: toolBasis && basis && [...toolBasis, ...basis] };
      });
      return value;
    }) as Promise<T>;
  }

  #observed: { basis: Basis } | undefined;

  #observeFiles(defaults: Defaults): Basis {
    if (!defaults.searchDirs) return undefined;
    const directories = this.#searchDirs(defaults.searchDirs);
    if (!this.#observed || this.#isVolatile(defaults)) {
      const list = (): Input[] => [...directories, ...this.#pcFiles(defaults).keys()].map(content);
      this.#observed = { basis: this.#workshop.cache.observe(Date.now(), list) };
    }
    return this.#observed.basis;
  }

  #searchDirs(builtIn: readonly string[]): string[] {
    const { PKG_CONFIG_PATH, PKG_CONFIG_LIBDIR } = this.#env;
    const standard = PKG_CONFIG_LIBDIR === undefined ? builtIn : splitSearchPath(PKG_CONFIG_LIBDIR);
    return [...splitSearchPath(PKG_CONFIG_PATH), ...standard].map((directory) => resolve(directory));
  }

  #isVolatile({ searchDirs = [] }: Defaults): boolean {
    return this.#searchDirs(searchDirs).some((directory) => this.#workshop.cache.stamps.isVolatile(content(directory)));
  }

  /** The text of each `.pc` file by path, in search order. */
  #pcFiles(defaults: Defaults): Map<string, string> {
    if (!this.#files || this.#isVolatile(defaults)) {
      const paths = this.#searchDirs(defaults.searchDirs ?? []).flatMap((directory) =>
        listDirectory(directory).flatMap(({ name }) => (name.endsWith('.pc') ? `${directory}/${name}` : [])),
      );
      this.#files = new Map(
        paths.map((path) => [path, ignoringSystemErrors(() => readBytes(path)?.toString('latin1')) ?? '']),
      );
    }
    return this.#files;
  }

  /** What the files show beyond doubt: that there is no such package, or its version. */
  #lookUp(name: string, defaults: Defaults): 'absent' | { version: string | undefined } | undefined {
    if (!defaults.searchDirs || !/^\w[\w.+-]*$/.test(name) || /^pkg-?conf|\.pc$/.test(name)) return undefined;
    // Some file systems ignore case.
    const ownFiles = [`/${name}.pc`, `/${name}-uninstalled.pc`].map((ending) => ending.toLowerCase());
    const files = [...this.#pcFiles(defaults)];
    const matches = files.filter(([path]) => ownFiles.some((ending) => path.toLowerCase().endsWith(ending)));
    const [first] = matches;
    if (!first)
      return files.some(([, text]) => text.includes(name) && /^\s*Provides\s*:/im.test(text)) ? undefined : 'absent';
    if (!matches.every(([path]) => path.endsWith(`/${name}.pc`))) return undefined;
    const versions = [...first[1].matchAll(/^\s*Version\s*:(.*)$/gim)].map((match) => match[1]?.trim() ?? '');
    return {
      version:
        matches.length === 1 && versions.length === 1 ? versions.find((text) => /^[\w.+~-]+$/.test(text)) : undefined,
    };
  }

  /** Saves a second run of `--libs`, where it is certain which `-L` flags that would leave out. */
  #withoutSystemDirs(libs: string, { systemLibraryDirs }: Defaults): string | undefined {
    if (!libs.includes('-L')) return libs;
    const adjusted = [
      'PKG_CONFIG_SYSTEM_LIBRARY_PATH',
      'PKG_CONFIG_ALLOW_SYSTEM_LIBS',
      'PKG_CONFIG_SYSROOT_DIR',
      'LIBRARY_PATH',
    ];
    if (!systemLibraryDirs || adjusted.some((name) => this.#env[name] !== undefined) || /[\\'"]/.test(libs))
      return undefined;
    const kept = libs
      .trim()
      .split(/\s+/)
      .filter((word) => !(word.startsWith('-L') && systemLibraryDirs.includes(word.slice(2))));
    return kept.some((word) => word.startsWith('-L')) ? undefined : kept.join(' ');
  }

  #readDefaults(): Promise<Founded<Defaults>> {
    const { cache, programs } = this.#workshop;
    this.#defaults ??= cache.remember(this.#shelf, 'defaults', async (): Promise<Founded<Defaults>> => {
      const path = this.#path;
      // A wrapper can set a search path that nothing reveals, so each of its answers is asked for afresh.
      if (!path || isScript(path) || this.#command.slice(1).some((word) => word !== '--static')) {
        return { value: { version: plain(await this.#run(['--version'], URGENT)) }, basis: undefined };
      }
      const [version, personality] = await Promise.all([
        this.#run(['--version'], URGENT),
        this.#run(['--dump-personality'], URGENT),
      ]);
      const field = (name: string): string[] | undefined =>
        new RegExp(`^${name}: (.*)$`, 'm').exec(personality.stdout)?.[1]?.split(' ').filter(Boolean);
      let searchDirs = field('DefaultSearchPaths');
      if (!searchDirs?.every((directory) => directory.startsWith('/'))) {
        // Only pkgconf has personalities. On Windows both tools also search beside their own program.
        const { status, stdout } = await this.#run(['--variable=pc_path', 'pkg-config'], URGENT);
        searchDirs = status === 0 && !onWindows ? splitSearchPath(stdout.trim()) : undefined;
      }
      const personalities = [...(searchDirs ?? []), '/etc/pkgconfig'].map((directory) => `${directory}/personality.d`);
      const basis = cache.observe(version.startedAt, () => [
        ...programs.of(path),
        ...personalities
          .flatMap((directory) => [directory, ...listDirectory(directory).map(({ name }) => `${directory}/${name}`)])
          .map(content),
      ]);
      const value = { version: plain(version), searchDirs, systemLibraryDirs: field('SystemLibraryPaths') };
      return { value, basis: version.status === 0 ? basis : undefined };
    });
    return this.#defaults;
  }

  #run(args: readonly string[], ticket: Ticket, extra: Environment = {}): Promise<Finished> {
    const request = {
      work: 'quick',
      ticket,
      title: `pkg-config ${args.join(' ')}`,
      env: { ...this.#env, ...extra },
    } as const;
    return this.#workshop.scheduler.run(
      [this.#path ?? this.#command[0] ?? '', ...this.#command.slice(1), ...args],
      request,
    );
  }
}
