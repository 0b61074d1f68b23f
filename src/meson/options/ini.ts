/** The INI files that Meson reads with Python's configparser: machine files and wraps. */
import { fail, type Place } from '../../host/diagnostics.ts';

export interface IniEntry {
  readonly value: string;
  readonly place: Place;
}

/** Entries by key, by section, in the file's order. */
type IniSections = Map<string, Map<string, IniEntry>>;

export interface IniDialect {
  /** What ends a key. */
  readonly delimiter: RegExp;
  readonly lowerCaseKeys: boolean;
}

/** A machine file's key may hold a colon, as in `sub:option`. */
const MACHINE_FILE: IniDialect = { delimiter: /=/, lowerCaseKeys: false };

/** Its entries stand in every other section, and it may be opened more than once. */
const DEFAULT_SECTION = 'DEFAULT';

/** A value is continued on lines that are indented further. A comment takes a whole line. */
export function parseIni(text: string, file: string, dialect: IniDialect = MACHINE_FILE): IniSections {
  const sections: IniSections = new Map();
  const defaults = new Map<string, IniEntry>();
  let section: Map<string, IniEntry> | undefined;
  let open: { key: string; indent: number } | undefined;
  let emptyLines = 0;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (line === '') emptyLines++;
    if (line === '' || line[0] === '#' || line[0] === ';') continue;
    const breaks = '\n'.repeat(emptyLines + 1);
    emptyLines = 0;
    const indent = raw.search(/\S/);
    const place: Place = { file, line: index + 1 };
    const previous = open && indent > open.indent ? section?.get(open.key) : undefined;
    if (open && previous) {
      section?.set(open.key, { ...previous, value: (previous.value + breaks + line).trimStart() });
      continue;
    }
    const title = /^\[(.+)\]/.exec(line)?.[1];
    if (title !== undefined) {
      if (sections.has(title)) fail(`section [${title}] appears twice`, { place, remedy: 'Merge the two.' });
      section = title === DEFAULT_SECTION ? defaults : new Map();
      if (section !== defaults) sections.set(title, section);
      open = undefined;
      continue;
    }
    const end = line.search(dialect.delimiter);
    if (end < 1) fail('expected "[section]" or "name = value"', { place });
    if (!section) fail('an entry stands before the first [section]', { place });
    const written = line.slice(0, end).trimEnd();
    const key = dialect.lowerCaseKeys ? written.toLowerCase() : written;
    if (section.has(key)) fail(`"${key}" is set twice in one section`, { place, remedy: 'Remove one of them.' });
    section.set(key, { value: line.slice(end + 1).trimStart(), place });
    open = { key, indent };
  }
  return new Map([...sections].map(([title, entries]) => [title, new Map([...defaults, ...entries])]));
}
