/** What a link depends on: each file that it read, and each place where it can have looked for one. */
import { listDirectory, readBytes, readStart } from '../../host/files.ts';
import { basename, dirname, isAbsolute } from '../../host/paths.ts';
import { escapeRegExp } from '../../host/text.ts';
import { content, type Input, type Stamps } from './stamps.ts';

interface LinkUse {
  /** Absolute; those that do not exist too. */
  readonly directories: readonly string[];
  readonly system: string;
  /** What the linker listed as read or tried. */
  readonly files: readonly string[];
  /** Those among them that the command line gave by path, and that were thus not searched for. */
  readonly given: readonly string[];
  /** The names of `-l` flags, and those that the linker did not find. */
  readonly sought: readonly string[];
  /** Set if the linker follows the loader's configuration below this root to find what shared libraries need. */
  readonly loaderRoot: string | undefined;
}

const LIBRARY_FILE = /^(?:lib)?(.+?)\.(?:so|a|dll\.a|dll|lib)$/;
const LOADER_FILES = [
  '/etc/ld.so.conf',
  '/usr/etc/ld.so.conf',
  '/usr/local/etc/ld.so.conf',
  '/var/run/ld-elf.so.hints',
];
const THIN_ARCHIVE = '!<thin>\n';

function libraryFileNames(name: string, system: string): string[] {
  if (name.startsWith(':')) return [name.slice(1)];
  if (system !== 'windows' && system !== 'cygwin') return [`lib${name}.so`, `lib${name}.a`];
  return ['dll.a', 'a', 'lib', 'dll'].flatMap((extension) => [`lib${name}.${extension}`, `${name}.${extension}`]);
}

export class LinkInputs {
  readonly #stamps: Stamps;
  readonly #thin = new Map<string, boolean>();
  readonly #loaderInputs = new Map<string, Input[] | undefined>();

  constructor(stamps: Stamps) {
    this.#stamps = stamps;
  }

  /** Undefined if they cannot all be known. */
  of({ directories, system, files, given, sought, loaderRoot }: LinkUse): Input[] | undefined {
    const stamps = this.#stamps;
    const read = files.filter((file) => stamps.exists(file));
    const loader = loaderRoot === undefined ? [] : this.#ofLoader(loaderRoot);
    // The members of a thin archive are files of their own, which no linker lists reliably.
    if (!loader || read.some((file) => this.#isThin(file))) return undefined;
    // Not every linker lists the places that it tried, and none lists where the driver looked for start files.
    const found = read.filter((file) => !given.includes(file)).map((file) => basename(file));
    const libraries = [...sought, ...found.flatMap((name) => LIBRARY_FILE.exec(name)?.[1] ?? [])];
    const names = new Set([
      ...found,
      ...sought.filter((name) => name.includes('.')),
      ...libraries.flatMap((name) => libraryFileNames(name, system)),
    ]);
    const places = directories.flatMap((directory) =>
      stamps.exists(directory) ? [...names].map((name) => `${directory}/${name}`) : directory,
    );
    return [...[...files, ...sought.filter(isAbsolute), ...places].map((place) => stamps.lookup(place)), ...loader];
  }

  #isThin(path: string): boolean {
    if (!this.#thin.has(path) || this.#stamps.isVolatile(content(path)))
      this.#thin.set(path, readStart(path, THIN_ARCHIVE.length)?.toString() === THIN_ARCHIVE);
    return this.#thin.get(path) === true;
  }

  #ofLoader(root: string): Input[] | undefined {
    if (!this.#loaderInputs.has(root)) {
      const inputs = new Set<Input>();
      const complete = LOADER_FILES.every((file) => addLoaderFile(root.replace(/\/+$/, '') + file, inputs));
      this.#loaderInputs.set(root, complete ? [...inputs] : undefined);
    }
    return this.#loaderInputs.get(root);
  }
}

/** Adds the file and all that it includes. False for a pattern that has more than stars in its last part. */
function addLoaderFile(path: string, inputs: Set<Input>, depth = 0): boolean {
  if (inputs.has(content(path))) return true;
  inputs.add(content(path));
  const lines = [...(readBytes(path)?.toString() ?? '').matchAll(/^\s*include[ \t]+([^#\n]+)/gm)];
  return lines
    .flatMap(([, patterns = '']) => patterns.trim().split(/\s+/))
    .every((pattern) => {
      const whole = isAbsolute(pattern) ? pattern : `${dirname(path)}/${pattern}`;
      const folder = dirname(whole);
      if (depth > 8 || folder.includes('*') || /[?[\\]/.test(pattern)) return false;
      inputs.add(content(folder));
      const wanted = new RegExp(`^${basename(whole).split('*').map(escapeRegExp).join('.*')}$`);
      const names = listDirectory(folder).filter(({ name }) => wanted.test(name));
      return names.every(({ name }) => addLoaderFile(`${folder}/${name}`, inputs, depth + 1));
    });
}
