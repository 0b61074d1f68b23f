/** Wrap files: where a subproject comes from, and what it provides. */
import { createHash } from 'node:crypto';
import { type Diagnostic, DiagnosticError, fail, type Place } from '../../host/diagnostics.ts';
import { withoutCredentials } from '../../host/download/redaction.ts';
import type { Environment } from '../../host/environment.ts';
import { isDirectory, isFile, listDirectory } from '../../host/files.ts';
import type { Inputs } from '../../host/inputs.ts';
import { basename, dirname, isAbsolute, join, normalize } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import { type IniDialect, type IniEntry, parseIni } from '../options/ini.ts';

const KINDS = ['file', 'git', 'hg', 'svn'] as const;
const WRAP_DIALECT: IniDialect = { delimiter: /[=:]/, lowerCaseKeys: true };

export interface Wrap {
  readonly name: string;
  /** `folder` stands for a subproject that has no wrap file. */
  readonly kind: (typeof KINDS)[number] | 'folder';
  /** The folder of subprojects that it was found in. */
  readonly home: string;
  /** The name of the subproject's own folder. */
  readonly directory: string;
  readonly entries: ReadonlyMap<string, IniEntry>;
  /** By lower-case name, the variable that holds each dependency, unless the subproject overrides it. */
  readonly dependencies: ReadonlyMap<string, string | undefined>;
  readonly programs: readonly string[];
  readonly place?: Place;
  readonly text?: string;
  /** The file of the `[wrap-redirect]` that led to it. */
  readonly redirect?: string;
}

export interface FetchSettings {
  /** The root of the main project, and its folder of subprojects. */
  readonly sourceDir: string;
  readonly home: string;
  readonly env: Environment;
  /** Forbids the network. */
  readonly offline: boolean;
  readonly say: (text: string) => void;
  readonly warn: (warning: Diagnostic) => void;
}

/** Holds the hash of the wrap that a folder was fetched by. Meson reads and writes the same file. */
export const HASH_FILE = '.meson-subproject-wrap-hash.txt';

export const hashOf = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

type Folders = Pick<FetchSettings, 'sourceDir' | 'home'>;

export function subprojectsCommand(wrap: Wrap, { sourceDir, home }: Folders, ...action: string[]): string {
  const owner = wrap.home === home || wrap.redirect ? sourceDir : dirname(wrap.home);
  return joinWords(['npx', 'tsconfigure', 'meson', 'subprojects', ...action, `--sourcedir=${owner}`, wrap.name]);
}

export function refuseOffline(wrap: Wrap, settings: FetchSettings): never {
  fail(`the subproject ${wrap.name} is missing, and downloading is disabled`, {
    remedy: `Get it with "${subprojectsCommand(wrap, settings, 'download')}".`,
  });
}

export const commaList = (text = ''): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function folderWrap(home: string, name: string): Wrap {
  const dependencies = new Map([[name.toLowerCase(), undefined]]);
  return { name, kind: 'folder', home, directory: name, entries: new Map(), dependencies, programs: [] };
}

export function neededEntry(wrap: Pick<Wrap, 'name' | 'entries' | 'place'>, key: string): string {
  return wrap.entries.get(key)?.value || fail(`${wrap.name}.wrap lacks ${key}`, { place: wrap.place });
}

/** A path that a wrap gives may not lead out of the folder that it starts from. */
export function checkInside(key: string, path: string, place: Place | undefined): string {
  if (isAbsolute(path) || path.split(/[/\\]/).includes('..')) {
    fail(`${key} cannot be absolute or hold "..": ${path}`, { place });
  }
  return path;
}

function readProvided(
  name: string,
  section: ReadonlyMap<string, IniEntry> | undefined,
): Pick<Wrap, 'dependencies' | 'programs'> {
  const dependencies = new Map<string, string | undefined>([[name.toLowerCase(), undefined]]);
  const programs: string[] = [];
  for (const [key, { value, place }] of section ?? []) {
    if (key === 'program_names') programs.push(...commaList(value));
    else if (key === 'dependency_names')
      for (const it of commaList(value)) dependencies.set(it.toLowerCase(), undefined);
    else if (value) dependencies.set(key, value);
    else
      fail(`the dependency ${key} names no variable`, {
        place,
        remedy: 'If it is overridden, list it in dependency_names.',
      });
  }
  return { dependencies, programs };
}

/** An error shows its line, unless that holds a password. */
function parseWrap(text: string, file: string): ReturnType<typeof parseIni> {
  try {
    return parseIni(text, file, WRAP_DIALECT);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const { message, place, remedy } = error.diagnostic;
    const line = (place && text.split('\n')[place.line - 1]) ?? '';
    if (withoutCredentials(line) === line) throw error;
    return fail(`${file}:${place?.line}: ${message}`, { remedy });
  }
}

/** Nothing for a redirect to a subproject that is not there yet. */
function readWrap(path: string, inputs: Inputs): Wrap | undefined {
  const text = inputs.read(path);
  const sections = parseWrap(text, path);
  const placeOfSection = (title: string): Place => {
    const index = text.split('\n').findIndex((line) => line.trimStart().startsWith(`[${title}]`));
    return { file: path, line: Math.max(index, 0) + 1 };
  };
  const [[title, entries] = ['', new Map<string, IniEntry>()]] = sections;
  const [name, home, place] = [basename(path, '.wrap'), dirname(path), placeOfSection(title)];
  if (title === 'wrap-redirect') {
    const target = checkInside('filename', neededEntry({ name, entries, place }, 'filename'), place);
    if (!/^([^/]+\/subprojects\/)+[^/]+\.wrap$/.test(normalize(target))) {
      fail('a redirect must have the form name/subprojects/other.wrap', { place: entries.get('filename')?.place });
    }
    const wrap = isFile(join(home, target)) ? readWrap(join(home, target), inputs) : undefined;
    return wrap && { ...wrap, redirect: path };
  }
  const kind =
    KINDS.find((it) => title === `wrap-${it}`) ??
    fail(`a wrap starts with one of ${KINDS.map((it) => `[wrap-${it}]`).join(', ')}`, { place });
  if (sections.has('provides')) {
    fail('there is no section [provides]', { place: placeOfSection('provides'), remedy: 'Did you mean [provide]?' });
  }
  const directory = entries.get('directory')?.value ?? name;
  if (/[/\\]|^\.{0,2}$/.test(directory)) {
    fail(`directory takes the name of one folder, not "${directory}"`, { place: entries.get('directory')?.place });
  }
  return { name, kind, home, directory, entries, place, text, ...readProvided(name, sections.get('provide')) };
}

/** The wraps in a folder of subprojects, and the subprojects there that have none. */
export function wrapsIn(home: string, inputs: Inputs): Wrap[] {
  const names = listDirectory(home).map(({ name }) => name);
  const files = names.filter((name) => name.endsWith('.wrap'));
  const wraps = files.flatMap((name) => readWrap(join(home, name), inputs) ?? []);
  const taken = new Set(['packagecache', 'packagefiles', ...wraps.flatMap(({ name, directory }) => [name, directory])]);
  const folders = names.filter((name) => !taken.has(name) && isDirectory(join(home, name)));
  return [...wraps, ...folders.map((name) => folderWrap(home, name))];
}
