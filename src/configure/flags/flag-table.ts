/** The flags that the configure stage owns. meson_options.json is the one table for parsing, help and completion. */
import table from '../../../meson_options.json';

export interface FlagSpec {
  /** `--name`, or for a toggle the `name` of `--enable-name`. A trailing `ARCH` stands for an architecture. */
  readonly name: string;
  readonly help: string;
  readonly short?: string;
  /** What its value is called; absent for a switch or a toggle. */
  readonly value?: string;
  readonly toggle?: boolean;
  readonly choices?: readonly string[];
  readonly completes?: string;
  /** The Meson option that it sets. */
  readonly option?: string;
  /** Likewise, but only in a plain Meson project. */
  readonly projectOption?: string;
  /** In a tree with a script, it exists only if the script takes it. Any other flag is accepted even so. */
  readonly byScript?: boolean;
  /** It is tsconfigure's own, and no script is shown it. */
  readonly own?: boolean;
  /** It is of no use to a script that lacks it, so that is worth a warning. */
  readonly needsScript?: boolean;
  readonly hidden?: boolean;
}

interface FlagGroup {
  readonly title: string;
  /** `run`: steers this run only; `project`: any Meson project; `emulator`: a tree that is laid out as QEMU is. */
  readonly scope: string;
  readonly flags: readonly FlagSpec[];
}

export const FLAG_GROUPS: readonly FlagGroup[] = table.groups;

export const flagsOfScope = (...scopes: string[]): FlagSpec[] =>
  FLAG_GROUPS.filter(({ scope }) => scopes.includes(scope)).flatMap(({ flags }) => flags);

/** One word of the command line, matched to its entry. */
export interface GivenFlag {
  readonly spec: FlagSpec;
  /** As it was written. */
  readonly text: string;
  /** A toggle's is `true` or `false`, and a switch's `true`. */
  readonly value: string;
  readonly arch?: string | undefined;
}

export function splitFlag(text: string): { head: string; value: string | undefined } {
  const equals = text.indexOf('=');
  return equals < 0 ? { head: text, value: undefined } : { head: text.slice(0, equals), value: text.slice(equals + 1) };
}

export function matchFlag(text: string, specs: readonly FlagSpec[]): GivenFlag | undefined {
  const { head, value } = splitFlag(text);
  for (const spec of specs) {
    if (spec.toggle) {
      if (text === `--enable-${spec.name}`) return { spec, text, value: 'true' };
      if (text === `--disable-${spec.name}`) return { spec, text, value: 'false' };
    } else if ((spec.value === undefined) === (value === undefined)) {
      if (head === spec.name || head === spec.short) return { spec, text, value: value ?? 'true' };
      const stem = spec.name.endsWith('-ARCH') ? spec.name.slice(0, -'ARCH'.length) : undefined;
      const arch = stem && head.startsWith(stem) ? head.slice(stem.length) : '';
      if (/^[\w-]+$/.test(arch)) return { spec, text, value: value ?? '', arch };
    }
  }
  return undefined;
}

/** The ways to write a flag. One that takes a value ends in `=`. */
export function spellingsOf({ name, toggle, value }: FlagSpec): string[] {
  return toggle ? [`--enable-${name}`, `--disable-${name}`] : [value === undefined ? name : `${name}=`];
}

/** The stage's own flags on one command line, by their names in the table. Where one is repeated, the last wins. */
export class GivenFlags {
  readonly #given: readonly GivenFlag[];

  constructor(given: readonly GivenFlag[]) {
    this.#given = given;
  }

  all(...names: string[]): GivenFlag[] {
    return this.#given.filter(({ spec }) => names.includes(spec.name));
  }

  last(...names: string[]): GivenFlag | undefined {
    return this.all(...names).at(-1);
  }

  has(name: string): boolean {
    return this.last(name) !== undefined;
  }

  value(name: string, arch?: string): string | undefined {
    return this.all(name).findLast((flag) => flag.arch === arch)?.value;
  }

  /** Undefined when neither `--enable-` nor `--disable-` was given. */
  toggle(name: string): boolean | undefined {
    const value = this.value(name);
    return value === undefined ? undefined : value === 'true';
  }
}
