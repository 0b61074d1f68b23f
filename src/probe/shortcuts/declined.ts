/** Which shortcuts a compiler run may not take, and why. */
import type { Environment } from '../../host/environment.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Declined, LinkerId } from '../types.ts';
import type { Flag } from './flags.ts';
import { KNOWN_LINKERS, LIMITING_VARIABLES, type Limit, SHORTCUTS, type Shortcut, UNKNOWN_LINKER } from './table.ts';

const declinedBy = (subject: string, { shortcuts, because }: Limit): Declined[] =>
  shortcuts.map((shortcut) => ({ shortcut, reason: `${subject} ${because}` }));

export const declineAll = (reason: string): Declined[] => SHORTCUTS.map((shortcut) => ({ shortcut, reason }));

export const declinedByFlags = (flags: readonly Flag[]): Declined[] =>
  flags.flatMap(({ words, limits }) => limits.flatMap((limit) => declinedBy(joinWords(words), limit)));

export const declinedByVariables = (env: Environment): Declined[] =>
  Object.entries(LIMITING_VARIABLES).flatMap(([name, limit]) => (env[name] ? declinedBy(name, limit) : []));

export const declinedByLinker = (id: LinkerId): Declined[] =>
  (KNOWN_LINKERS[id] ?? [UNKNOWN_LINKER]).flatMap((limit) => declinedBy(id === 'unknown' ? 'the linker' : id, limit));

export const allows = (declined: readonly Declined[], ...shortcuts: Shortcut[]): boolean =>
  !declined.some(({ shortcut }) => shortcuts.includes(shortcut));

/** The first reason against each of these shortcuts. */
export const firstReasons = (declined: readonly Declined[], shortcuts: readonly Shortcut[]): Declined[] =>
  shortcuts.flatMap((wanted) => declined.find(({ shortcut }) => shortcut === wanted) ?? []);

/** One line for each reason, such as `cache, shared-link: -flto moves code generation into the link`. */
export function describeDeclined(declined: readonly Declined[]): string[] {
  const reasons = [...new Set(declined.map(({ reason }) => reason))];
  return reasons.map((reason) => {
    const shortcuts = declined.filter((entry) => entry.reason === reason).map(({ shortcut }) => shortcut);
    return `${shortcuts.join(', ')}: ${reason}`;
  });
}
