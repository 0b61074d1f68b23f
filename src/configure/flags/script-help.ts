/** Reads the help that a script has printed. */

export interface HelpEntry {
  /** One that takes a value ends in `=`. A feature's name gives its `--enable-` flag. */
  readonly flag: string;
  /** As they were printed. */
  readonly lines: string[];
}

export interface HelpSection {
  readonly heading: string[];
  readonly entries: HelpEntry[];
}

/** An entry is indented a little, and its further lines a lot. */
const ENTRY_START = /^ {1,4}(?:-\w, )?([\w-][\w.+-]*=?)/;
const DEFAULT = / +\[[^\]]*\]/g;

export function readHelp(text: string): HelpSection[] {
  const sections: HelpSection[] = [];
  for (const paragraph of text.split(/\n\s*\n/)) {
    for (const [index, line] of paragraph.split('\n').filter(Boolean).entries()) {
      const name = ENTRY_START.exec(line)?.[1];
      const last = sections.at(-1);
      const startsHeading = /^\S/.test(line) && (index === 0 || last?.entries.length !== 0);
      const section = last && !startsHeading ? last : { heading: [], entries: [] };
      if (section !== last) sections.push(section);
      if (name) section.entries.push({ flag: name.startsWith('-') ? name : `--enable-${name}`, lines: [line] });
      else (section.entries.at(-1)?.lines ?? section.heading).push(line);
    }
  }
  // tsconfigure has a line of its own on how it is called.
  return sections
    .map((section) => (/^usage\b/i.test(section.heading[0] ?? '') ? { ...section, heading: [] } : section))
    .filter(({ heading, entries }) => heading.length + entries.length > 0);
}

/** The same for all forms of one switch: `--enable-fdt`, `--disable-fdt` and `--enable-fdt=`. */
export const switchOf = (flag: string): string => flag.replace(/^--disable-/, '--enable-').replace(/=$/, '');

export function entryFor(flag: string, sections: readonly HelpSection[]): HelpEntry | undefined {
  const entries = sections.flatMap((section) => section.entries);
  // What is said of `--disable-x` would be wrong for `--enable-x`.
  const fits = (entry: HelpEntry): boolean => entry.flag.replace(/=$/, '') === switchOf(flag);
  return entries.find((entry) => entry.flag === flag) ?? entries.find(fits);
}

/** Its description on one line, without a default at the end. */
export function summaryOf({ lines }: HelpEntry): string {
  const text = lines.map((line) => line.trimStart()).join(' ');
  return text.replace(/^(?:-\w, )?\S+ */, '').replace(/ \[[^\]]*\]$/, '');
}

const withoutDefaults = (line: string): string => line.replace(DEFAULT, '');

/** Takes out each default, and each further line, that a run with other guesses has printed otherwise. */
export function withoutGuesses(sections: readonly HelpSection[], other: readonly HelpSection[]): HelpSection[] {
  const otherLines = other.flatMap(({ entries }) => entries.flatMap(({ lines }) => lines));
  const agreed = new Set(otherLines);
  const nearlyAgreed = new Set(otherLines.map(withoutDefaults));
  const settle = (line: string, index: number): string => {
    if (agreed.has(line)) return line.replace(/ +\[\]/, '');
    const bare = withoutDefaults(line);
    return index === 0 || other.length === 0 || nearlyAgreed.has(bare) ? bare : '';
  };
  return sections.map(({ heading, entries }) => ({
    heading,
    entries: entries.map(({ flag, lines }) => ({ flag, lines: lines.map(settle).filter(Boolean) })),
  }));
}
