import { fail, type Place } from '../../host/diagnostics.ts';

export interface IniEntry {
  readonly value: string;
  readonly place: Place;
}

/** Entries by key, by section, in the file's order. */
type IniSections = Map<string, Map<string, IniEntry>>;

/** Reads the INI dialect of machine files and wraps: `key = value`, continued on lines that are indented further. */
export function parseIni(text: string, file: string): IniSections {
  const sections: IniSections = new Map();
  let section: Map<string, IniEntry> | undefined;
  let open: { key: string; indent: number } | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (line === '' || line[0] === '#' || line[0] === ';') continue;
    const indent = raw.search(/\S/);
    const place: Place = { file, line: index + 1 };
    const previous = open && indent > open.indent ? section?.get(open.key) : undefined;
    if (open && previous) {
      section?.set(open.key, { ...previous, value: `${previous.value}\n${line}`.trimStart() });
      continue;
    }
    const title = /^\[(.+)\]/.exec(line)?.[1];
    if (title !== undefined) {
      if (sections.has(title)) fail(`section [${title}] appears twice`, { place, remedy: 'Merge the two.' });
      section = new Map();
      sections.set(title, section);
      open = undefined;
      continue;
    }
    const equals = line.indexOf('=');
    if (equals < 1) fail('expected "[section]" or "name = value"', { place });
    if (!section) fail('an entry stands before the first [section]', { place });
    const key = line.slice(0, equals).trimEnd();
    if (section.has(key)) fail(`"${key}" is set twice in one section`, { place, remedy: 'Remove one of them.' });
    section.set(key, { value: line.slice(equals + 1).trimStart(), place });
    open = { key, indent };
  }
  return sections;
}
