/** What running a program depends on: its file, its interpreter or its shared libraries. */

import type { Environment } from '../../host/environment.ts';
import { holdsText, readBytes, realPath, stat } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { basename, dirname } from '../../host/paths.ts';
import { readShebang } from '../../host/shebang.ts';
import { readLoading } from '../elf.ts';
import { ignoringSystemErrors } from './folder.ts';
import { content, type Input, program } from './stamps.ts';

const INDEXED_PATH = /\/[!-~]*\/([!-.0-~]+)/g;
const USUAL_LIBRARY_DIRS = ['/usr/local/lib', '/usr/lib'];

/** Variables that change which code any program runs. */
export const LOADER_VARIABLES = [
  'LD_LIBRARY_PATH',
  'LD_PRELOAD',
  'LD_AUDIT',
  'DYLD_LIBRARY_PATH',
  'DYLD_INSERT_LIBRARIES',
];

export function isScript(path: string): boolean {
  return /\.(?:bat|cmd)$/i.test(path) || readShebang(path) !== undefined;
}

/** Nothing larger is searched; a compiler that is linked statically has hundreds of megabytes. */
const LARGEST_SEARCHED = 64 * 2 ** 20;

/** Whether the program's own file holds one of these texts, as a shim for it would not. */
export function holdsMark(path: string, marks: readonly string[]): boolean {
  if (isScript(path) || (stat(path)?.size ?? 0) > LARGEST_SEARCHED) return false;
  return ignoringSystemErrors(() => holdsText(path, marks)) === true;
}

export class ProgramInputs {
  readonly #env: Environment;
  readonly #loadings = new Map<string, ReturnType<typeof readLoading>>();
  readonly #known = new Map<string, readonly Input[]>();
  #loaderIndex: Map<string, string[]> | undefined;

  constructor(env: Environment) {
    this.#env = env;
  }

  /** A bare name is looked up in PATH. */
  of(name: string): readonly Input[] {
    let known = this.#known.get(name);
    if (!known) {
      const inputs = new Set<Input>();
      this.#add(name, inputs);
      known = [...inputs];
      this.#known.set(name, known);
    }
    return known;
  }

  #add(name: string, inputs: Set<Input>): void {
    const bare = basename(name) === name;
    if (bare) inputs.add(program(name));
    const path = bare ? findOnPath(name, this.#env) : name;
    if (!path || inputs.has(content(path))) return;
    inputs.add(content(path));
    const loading = this.#loading(path);
    if (!loading) {
      const [interpreter, ...words] = readShebang(path) ?? [];
      const argument = words.find((word) => !word.startsWith('-'));
      if (interpreter) this.#add(interpreter, inputs);
      if (interpreter?.endsWith('/env') && argument) this.#add(argument, inputs);
      return;
    }
    const directories = [
      ...loading.searchPath.map((entry) => entry.replace(/\$\{?ORIGIN\}?/, () => dirname(realPath(path)))),
      ...splitSearchPath(this.#env.LD_LIBRARY_PATH),
      ...USUAL_LIBRARY_DIRS,
    ];
    for (const library of loading.needed) {
      for (const candidate of directories) this.#add(`${candidate}/${library}`, inputs);
      for (const candidate of this.#knownToLoader(library)) {
        if (this.#loading(candidate)?.header.machine === loading.header.machine) this.#add(candidate, inputs);
      }
    }
  }

  #loading(path: string): ReturnType<typeof readLoading> {
    if (!this.#loadings.has(path)) this.#loadings.set(path, readLoading(path));
    return this.#loadings.get(path);
  }

  /** glibc's index of libraries holds their paths as C strings. */
  #knownToLoader(library: string): readonly string[] {
    if (!this.#loaderIndex) {
      this.#loaderIndex = new Map();
      for (const [path, name = ''] of readBytes('/etc/ld.so.cache')?.toString('latin1').matchAll(INDEXED_PATH) ?? [])
        this.#loaderIndex.set(name, [...(this.#loaderIndex.get(name) ?? []), path]);
    }
    return this.#loaderIndex.get(library) ?? [];
  }
}
