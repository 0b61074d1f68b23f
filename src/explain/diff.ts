/** What differs between two build directories. Their own paths do not count. */
import { configuredTargets } from '../configure/build-directory/variables.ts';
import { formatOptionValue } from '../meson/options/values.ts';
import type { Build } from './build.ts';
import { featuresOf } from './features.ts';
import { isDefined, macrosOf } from './macros.ts';
import { compiledFiles } from './sources.ts';
import { shortPath } from './text.ts';

/** `null` where a side lacks the item. */
export interface Change {
  readonly name: string;
  readonly a: string | null;
  readonly b: string | null;
  readonly note?: string;
}

export const SECTIONS = ['tools', 'options', 'features', 'macros', 'targets', 'devices', 'sources', 'flags'] as const;
export type Section = (typeof SECTIONS)[number];

type Facts = Map<string, string>;

function compare(a: Facts, b: Facts): Change[] {
  const names = [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name));
  return names.sort().map((name) => ({ name, a: a.get(name) ?? null, b: b.get(name) ?? null }));
}

const present = (names: Iterable<string>): Facts => new Map([...names].map((name) => [name, '']));

/** Replaces the source and build directories, the longer first, as one may hold the other. */
function neutral({ directory, result: { sourceDir } }: Build): (text: string) => string {
  const roots = [
    [directory, '<build>'],
    [sourceDir, '<source>'],
  ] as const;
  const ordered = roots.toSorted(([a], [b]) => b.length - a.length);
  return (text) => ordered.reduce((result, [root, name]) => result.replaceAll(root, name), text);
}

/** For each build target, its compiler and linker flags. */
function flagsByTarget(build: Build): Map<string, Set<string>> {
  const plain = neutral(build);
  const byTarget = new Map<string, Set<string>>();
  for (const { filename, name, target_sources: groups } of build.targets) {
    const flags = groups.flatMap(({ linker, language, parameters }) => {
      // A flag such as `-include` means nothing without the word after it.
      const words = parameters
        .join('\0')
        .replace(/(^|\0)(-i[a-z]+|-framework|-Xlinker)\0/g, '$1$2 ')
        .split('\0');
      return words.filter(Boolean).map((word) => `${linker ? 'link' : language}: ${plain(word)}`);
    });
    byTarget.set(plain(filename[0] ?? name), new Set(flags));
  }
  return byTarget;
}

/** Only targets that both sides have can differ in their flags. */
function flagChanges(a: Build, b: Build): Change[] {
  const [left, right] = [flagsByTarget(a), flagsByTarget(b)];
  const onlyIn = (these: typeof left, those: typeof left): [string, number][] => {
    const counts = new Map<string, number>();
    for (const [target, flags] of these) {
      for (const flag of flags)
        if (those.get(target)?.has(flag) === false) counts.set(flag, (counts.get(flag) ?? 0) + 1);
    }
    return [...counts].sort(([x], [y]) => (x < y ? -1 : 1));
  };
  const note = (count: number): string => `in ${count} target${count === 1 ? '' : 's'}`;
  return [
    ...onlyIn(left, right).map(([name, count]) => ({ name, a: '', b: null, note: note(count) })),
    ...onlyIn(right, left).map(([name, count]) => ({ name, a: null, b: '', note: note(count) })),
  ];
}

function featureChanges(a: Build, b: Build): Change[] {
  const [left, right] = [featuresOf(a), featuresOf(b)];
  const states = (features: typeof left): Facts =>
    new Map(features.map(({ name, enabled }) => [name, enabled ? 'on' : 'off']));
  return compare(states(left), states(right)).map((change) => {
    const reason = (change.a === 'off' ? left : right).find(
      ({ name, enabled }) => name === change.name && !enabled,
    )?.reason;
    return reason ? { ...change, note: `off: ${reason}` } : change;
  });
}

/** A target that only one side has is reported once, and not with each of its devices and macros. */
function factsOf(section: Exclude<Section, 'features' | 'flags'>, build: Build, other: Build): Facts {
  const { result, directory } = build;
  const plain = neutral(build);
  switch (section) {
    case 'tools':
      return new Map([
        [result.project.name, result.project.version],
        ...result.compilers.map(({ machine, language, command, id, version }): [string, string] => [
          `${language} compiler${machine === 'build' ? ' of the build machine' : ''}`,
          `${command.join(' ')} (${id} ${version})`,
        ]),
        ...result.dependencies.map(({ name, version }): [string, string] => [name, version ?? '']),
      ]);
    case 'options':
      return new Map(result.options.map(({ name, value }) => [name, plain(formatOptionValue(value))]));
    case 'macros': {
      const shared = new Set(other.record.headers.map(({ path }) => path));
      const macros = macrosOf(build).filter((macro) => isDefined(macro) && shared.has(macro.header));
      return new Map(
        macros.map(({ name, header, value }) => [`${name} in ${header}`, value === true ? '' : plain(String(value))]),
      );
    }
    case 'targets':
      return present([
        ...configuredTargets(directory),
        ...result.buildTargets.map(({ name, outputs }) => outputs[0] ?? name),
      ]);
    case 'devices': {
      const shared = build.systemTargets.filter((target) => other.systemTargets.includes(target));
      return present(
        shared.flatMap((target) =>
          build
            .devices(target)
            .enabled()
            .map((name) => `${name} in ${target}`),
        ),
      );
    }
    case 'sources':
      return present([...compiledFiles(build).keys()].map((path) => shortPath(build, path)));
  }
}

export function differences(a: Build, b: Build, section: Section): Change[] {
  if (section === 'features') return featureChanges(a, b);
  return section === 'flags' ? flagChanges(a, b) : compare(factsOf(section, a, b), factsOf(section, b, a));
}
