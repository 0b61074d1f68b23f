/** The flags that a script has an arm of `case` for, and the variables that they set. */
import { flagsOfSite, type History } from '../configure/script/history/history.ts';
import { meansOff, meansOn, meansOpen, type Named } from '../configure/script/history/links.ts';
import { assignedBy, type Site } from '../shell/branches.ts';

/** `--skip-meson` never reaches a script. */
const switchesOf = (site: Site): string[] =>
  flagsOfSite(site).filter((flag) => /^--[\w-]+$/.test(flag) && flag !== '--skip-meson');

const isNamedFor = (flag: string, variable: string): boolean => flag.endsWith(`-${variable.replaceAll('_', '-')}`);

/** The flag that turns a variable off if it is on, and otherwise on. */
export function flagThatChanges(history: History, { name, value }: Named): string | undefined {
  if (!(meansOn(value) || meansOff(value) || meansOpen(value))) return undefined;
  const changes = meansOn(value) ? meansOff : meansOn;
  const flags = history
    .assigning(name)
    .flatMap(({ site, value: other }) => (other !== undefined && changes(other) ? switchesOf(site) : []));
  return flags.find((flag) => isNamedFor(flag, name)) ?? flags[0];
}

export interface Switch {
  /** The `x` of `--enable-x` and `--disable-x`. */
  readonly name: string;
  readonly variable: string;
}

export function switchesIn(history: History): Switch[] {
  const variables = new Map<string, string[]>();
  for (const site of history.sites) {
    const set = assignedBy(site.command).filter(([, value = '']) => meansOn(value) || meansOff(value));
    for (const flag of set.length > 0 ? switchesOf(site) : []) {
      const name = /^--(?:en|dis)able-(.+)/.exec(flag)?.[1];
      if (name) variables.set(name, [...(variables.get(name) ?? []), ...set.map(([variable]) => variable)]);
    }
  }
  return [...variables].map(([name, set]) => ({
    name,
    variable: set.find((variable) => isNamedFor(`-${name}`, variable)) ?? set[0] ?? '',
  }));
}
