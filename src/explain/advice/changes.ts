/** A change to the command line of a configuration, and the words that ask for it. */
import { configuredTargets } from '../../configure/build-directory/variables.ts';
import { listOf } from '../../configure/flags/settings.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Build } from '../build.ts';

export type Change =
  { readonly kind: 'with' | 'without'; readonly flag: string } | { readonly kind: 'target'; readonly name: string };

export interface Candidate {
  readonly changes: readonly Change[];
  /** What to try in their place if the tree refuses their spelling. */
  readonly respelt?: readonly Change[];
  /** The Kconfig solver has had the very problem that a run with these changes would pose, so no trial is needed. */
  readonly isProven?: boolean;
}

const TARGET_LIST = '--target-list=';
const EXCLUSIONS = '--target-list-exclude=';
const DEVICES = '--devices=';

export const withFlag = (flag: string): Change => ({ kind: 'with', flag });

const flagsOf = (changes: readonly Change[], kind: 'with' | 'without'): string[] =>
  changes.flatMap((change) => (change.kind === kind ? change.flag : []));

const targetsOf = (changes: readonly Change[]): string[] =>
  changes.flatMap((change) => (change.kind === 'target' ? change.name : []));

function withTargets(build: Build, args: readonly string[], added: readonly string[]): string[] {
  if (added.length === 0) return [...args];
  if (args.some((word) => word.startsWith(EXCLUSIONS))) {
    return args.map((word) => {
      if (!word.startsWith(EXCLUSIONS)) return word;
      const excluded = listOf(word.slice(EXCLUSIONS.length));
      return EXCLUSIONS + excluded.filter((target) => !added.includes(target)).join(',');
    });
  }
  const targets = new Set([...configuredTargets(build.directory), ...added]);
  return [...args.filter((word) => !word.startsWith(TARGET_LIST)), TARGET_LIST + [...targets].join(',')];
}

/** The flags of a configuration, after the changes. */
export function changedArguments(build: Build, changes: readonly Change[]): string[] {
  const dropped = flagsOf(changes, 'without');
  const kept = build.args.filter((word) => !dropped.includes(word));
  return [...withTargets(build, kept, targetsOf(changes)), ...flagsOf(changes, 'with')];
}

/** Such as `add x86_64-softmmu to --target-list, and configure with --enable-kvm`. */
export function describeChanges(build: Build, changes: readonly Change[]): string {
  const isGiven = (start: string): boolean => build.args.some((word) => word.startsWith(start));
  const phrases: string[] = [];
  const targets = targetsOf(changes).join(',');
  if (targets) {
    phrases.push(
      isGiven(EXCLUSIONS) ? `take ${targets} out of --target-list-exclude` : `add ${targets} to --target-list`,
    );
  }
  const lists = flagsOf(changes, 'with').filter((flag) => flag.startsWith(DEVICES) && isGiven(DEVICES));
  phrases.push(...lists.map((flag) => `add ${flag.slice(DEVICES.length)} to --devices`));
  const flags = (['without', 'with'] as const).flatMap((kind) => {
    const words = flagsOf(changes, kind).filter((flag) => !lists.includes(flag));
    return words.length > 0 ? `${kind} ${joinWords(words)}` : [];
  });
  if (flags.length > 0) phrases.push(`configure ${flags.join(' and ')}`);
  return phrases.join(', and ');
}

/** The same as a condition, for what did not work: `with --enable-kvm and the target x86_64-softmmu`. */
export function describeAsCondition(changes: readonly Change[]): string {
  const phrases = changes.map((change) =>
    change.kind === 'target' ? `with the target ${change.name}` : `${change.kind} ${joinWords([change.flag])}`,
  );
  return phrases.join(' and ');
}
