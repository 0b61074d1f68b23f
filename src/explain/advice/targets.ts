/** Which targets are worth a trial, when a chain ends in the list of targets. */
import { configuredTargets } from '../../configure/build-directory/variables.ts';
import type { Build } from '../build.ts';
import { emulatorTargets } from '../variables.ts';
import type { Change } from './changes.ts';

const archOf = (target: string): string => target.split('-')[0] ?? '';
const kindOf = (target: string): string => target.slice(archOf(target).length + 1);

const nearArchitectures = ({ directory, result }: Build): string[] => [
  ...configuredTargets(directory).slice(0, 1).map(archOf),
  result.host.cpuFamily,
];

/** First those of an architecture that is configured, then those of the host's, which alone have accelerators. */
export function byNearness<T>(build: Build, items: readonly T[], targetOf: (item: T) => string): T[] {
  const near = nearArchitectures(build);
  const rank = (item: T): number => {
    const index = near.indexOf(archOf(targetOf(item)));
    return index < 0 ? near.length : index;
  };
  return items.toSorted((a, b) => rank(a) - rank(b));
}

/** To add a target, with the flags that stand against its kind taken away. */
export function adding(build: Build, name: string): Change[] {
  const kind = kindOf(name);
  const against = kind === 'softmmu' ? ['--disable-system'] : ['--disable-user', `--disable-${kind}`];
  const given = against.filter((flag) => build.args.includes(flag));
  const isListed = build.args.some((word) => word.startsWith('--target-list='));
  const dropped = given.map((flag): Change => ({ kind: 'without', flag }));
  return isListed || given.length === 0 ? [...dropped, { kind: 'target', name }] : dropped;
}

/** The nearest targets of each kind that are not configured. A kind that `code` speaks of comes first. */
export function likelyTargets(build: Build, code: string): string[] {
  const configured = configuredTargets(build.directory);
  const absent = emulatorTargets(build).filter((target) => !configured.includes(target));
  const sorted = byNearness(build, absent, (target) => target);
  const isNamed = (kind: string): boolean => code.replaceAll('_', '-').includes(kind);
  const named = ['linux-user', 'bsd-user'].filter(isNamed);
  const kinds = new Set([...named, 'softmmu', ...(isNamed('user') ? ['linux-user'] : [])]);
  return [...kinds].flatMap((kind) => {
    const ofKind = sorted.filter((target) => kindOf(target) === kind);
    return ofKind.filter((target, index) => index === 0 || nearArchitectures(build).includes(archOf(target)));
  });
}
