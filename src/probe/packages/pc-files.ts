/** The `.pc` files of a search path at one moment, and what they show beyond doubt. */
import { isDirectory, isFile, isReadable, listDirectory, readBytes, stat } from '../../host/files.ts';
import { ignoringSystemErrors } from '../cache/folder.ts';

/** File times lag the clock by a tick. */
const TICK_MS = 20;
/** pkgconf cuts a longer line in two. */
const LONGEST_LINE = 2000;

interface PcFile {
  readonly path: string;
  readonly name: string;
  /** Empty for a dangling link or anything else that is no file; undefined if it cannot be read. */
  readonly text: string | undefined;
}

const textOf = (path: string): string | undefined =>
  ignoringSystemErrors(() => readBytes(path)?.toString('latin1') ?? '');

function filesIn(directory: string): PcFile[] {
  const entries = listDirectory(directory).filter(({ name }) => /\.pc$/i.test(name));
  return entries.map((entry) => {
    const path = `${directory}/${entry.name}`;
    // Reading a FIFO would wait for ever.
    return { path, name: entry.name, text: entry.isFile() || isFile(path) ? textOf(path) : '' };
  });
}

/** The values of the fields with this name, over continued lines. */
function fieldValues(text: string, field: RegExp): string[] {
  const joined = text.includes('\\') ? text.replace(/\\(?:\r\n?|\n)[ \t]*/g, '') : text;
  return Array.from(joined.matchAll(field), ([, value = '']) => value);
}

const PROVIDES = /^[ \t]*Provides[ \t]*:(.*)/gim;
const REQUIRES = /^[ \t]*Requires[.\w]*[ \t]*:(.*)/gim;
const VERSION = /^\s*Version\s*:(.*)/gim;

/** Such a name leads to a file that is not directly in a folder of the search path. */
export const namesFile = (word: string): boolean => /\/|\.pc\b/i.test(word);

function mayNameFile(value: string, text: string, depth = 0): boolean {
  if (namesFile(value) || depth > 8) return true;
  return Array.from(value.matchAll(/\$\{([\w.]+)\}/g)).some(([, name = '']) => {
    const definitions = fieldValues(text, new RegExp(`^[ \\t]*${name}[ \\t]*=(.*)`, 'gm'));
    return name.startsWith('pc') || definitions.some((each) => mayNameFile(each, text, depth + 1));
  });
}

/** Only from a file that every tool reads alike: no continued or overlong line, no control character, one plain version. */
function plainVersion(text: string): string | undefined {
  if (/\\\n|[^\t\n -~\x80-\xff]/.test(text)) return undefined;
  if (text.split('\n').some((line) => line.length > LONGEST_LINE)) return undefined;
  return fieldValues(text, VERSION).length === 1 ? /^Version:[ \t]*([\w.+~-]+)[ \t]*$/m.exec(text)?.[1] : undefined;
}

export class PcFiles {
  readonly readAt = Date.now();
  readonly directories: readonly string[];
  readonly #changeTimes: readonly (number | undefined)[];
  readonly #files: readonly PcFile[];
  readonly #provided: readonly string[];
  /** Nothing was hidden by its permissions, which may be others for the next user or the next run. */
  readonly #complete: boolean;

  constructor(directories: readonly string[]) {
    this.directories = directories;
    this.#changeTimes = directories.map((directory) => stat(directory)?.ctimeMs);
    this.#files = directories.flatMap(filesIn);
    this.#provided = this.#files.flatMap(({ text = '' }) =>
      /provides|\\/i.test(text) ? fieldValues(text, PROVIDES) : [],
    );
    this.#complete =
      this.#files.every(({ text }) => text !== undefined) &&
      directories.every((directory) => !isDirectory(directory) || isReadable(directory));
  }

  /** Whether no file has come or gone since, as one may through `run_command()`. */
  get isCurrent(): boolean {
    return this.directories.every((directory, index) => {
      const changedAt = stat(directory)?.ctimeMs;
      return changedAt === this.#changeTimes[index] && (changedAt ?? 0) < this.readAt - TICK_MS;
    });
  }

  /** All that an answer can rest on, since any file may require or provide another. Undefined if there may be more. */
  inputs(): string[] | undefined {
    const leadsOutside = ({ text = '' }: PcFile): boolean =>
      fieldValues(text, REQUIRES).some((value) => mayNameFile(value, text));
    if (!this.#complete || this.#files.some(leadsOutside)) return undefined;
    return [...this.directories, ...this.#files.map(({ path }) => path)];
  }

  lacks(name: string): boolean {
    return this.#candidates(name)?.length === 0;
  }

  /** The version that the package has if pkg-config accepts it at all. */
  versionOf(name: string): string | undefined {
    const [file, other] = this.#candidates(name) ?? [];
    // Read again, since an edit leaves the folder's time as it was.
    return file?.name === `${name}.pc` && file.text && !other ? plainVersion(textOf(file.path) ?? '') : undefined;
  }

  /** The files that could be this package. Undefined if it could also be built in, or provided by another. */
  #candidates(name: string): PcFile[] | undefined {
    if (!this.#complete || !/^\w[\w.+-]*$/.test(name) || /^pkg-?conf/i.test(name) || namesFile(name)) return undefined;
    // Some file systems ignore case.
    const lower = name.toLowerCase();
    if (this.#provided.some((value) => value.includes('$') || value.toLowerCase().includes(lower))) return undefined;
    const names = [`${lower}.pc`, `${lower}-uninstalled.pc`];
    return this.#files.filter((file) => names.includes(file.name.toLowerCase()));
  }
}
