/**
 * Leads an error back to the line of the config file that caused it. The stage and a tree's script see only flags, and
 * their errors name the flag or quote its value. An option's value carries its place, and needs none of this.
 */
import { CheckError } from '../configure/declared/references.ts';
import { splitFlag } from '../configure/flags/flag-table.ts';
import { type Diagnostic, DiagnosticError, type Place, UsageError } from '../host/diagnostics.ts';
import type { AppliedConfig } from './apply.ts';
import { type ConfigNode, nodeAt, placeAt, type Scalar, scalarsIn } from './nodes.ts';
import type { ConfigFlag } from './presets.ts';

const wordsOf = (text: string): string[] => text.split(/[\s,"'(){}=]+|:(?=\s)/).filter(Boolean);

/** `-NAME`, `ARCH:NAME` and a relative path are quoted in other forms than they were written in. */
function isMentioned(value: string, message: string): boolean {
  const own = wordsOf(value.replace(/^(\w{2,}:)?(-|!|[.~]\/)?/, '').replace(/=[yn]$/, ''));
  const words = wordsOf(message);
  const arch = /^(\w{2,}):/.exec(value)?.[1];
  if (arch !== undefined && words.includes(arch)) return true;
  const isNamed = (part: string): boolean =>
    words.some(
      (word) => word === part || word === `-${part}` || word.endsWith(`/${part}`) || word.endsWith(`:${part}`),
    );
  return own.length > 0 && own.every(isNamed);
}

/** The item that the message is about, if it is clear which. */
function placeAmong(values: readonly Scalar[], message: string): Place | undefined {
  const mentioned = values.filter(({ text }) => isMentioned(text, message));
  const [only, rival] = mentioned.length > 1 ? mentioned.filter(({ text }) => message.includes(text)) : mentioned;
  return rival ? undefined : only?.place;
}

function quotesValue(word: string, message: string): boolean {
  const parts = wordsOf(splitFlag(word).value ?? '');
  const isQuoted = (part: string): boolean => message.includes(`"${part}"`) || message.includes(`'${part}'`);
  // A file's name needs no quotes to be told from the words around it.
  return parts.some((part) => isQuoted(part) || (/[./]/.test(part) && isMentioned(part, message)));
}

/** `typed` are the user's own words. Where they repeat a flag, the file is to blame only for a value that is named. */
function flagBlamed(message: string, flags: readonly ConfigFlag[], typed: readonly string[]): ConfigFlag | undefined {
  const words = wordsOf(message);
  const headOf = (word: string): string => splitFlag(word).head;
  const named = flags.filter(({ word }) => words.includes(headOf(word)) && !typed.includes(word));
  const withValue = named.findLast(({ word }) => isMentioned(splitFlag(word).value ?? '', message));
  return withValue ?? named.findLast(({ word }) => !typed.some((own) => headOf(own) === headOf(word)));
}

function blamed(diagnostic: Diagnostic, isUsage: boolean, { file, origins, args, flags }: AppliedConfig): Diagnostic {
  const { message, place, notes = [] } = diagnostic;
  if (place?.file === file) return diagnostic;
  const typed = args.slice(flags.length);
  const lineOf = (flag: ConfigFlag): Place => placeAmong(flag.values, message) ?? flag.place;
  const named = flagBlamed(message, origins, typed);
  // A line of the tree that has failed for a reason of its own stays the place.
  if (place && !isUsage) {
    const note = named && { message: `${named.word} is set here`, place: lineOf(named) };
    return note ? { ...diagnostic, notes: [...notes, note] } : diagnostic;
  }
  if (named) return { ...diagnostic, place: lineOf(named) };
  const [quoted, rival] = origins.filter((flag) => quotesValue(flag.word, message));
  const isUsers = typed.some((word) => wordsOf(message).includes(splitFlag(word).head) || quotesValue(word, message));
  if (!quoted || rival || isUsers) return diagnostic;
  const refusal = place ? [{ message: 'it is refused here', place }] : [];
  return { ...diagnostic, place: lineOf(quoted), notes: [...notes, ...refusal] };
}

function placeInCheck(check: ConfigNode | undefined, message: string): Place | undefined {
  const values = scalarsIn(check).filter((value) => check && value !== nodeAt(check, ['name']));
  const field = /\{[^}]+\}/.exec(message)?.[0];
  return field ? values.find(({ text }) => text.includes(field))?.place : placeAmong(values, message);
}

/** Changes the error, and throws it on. */
export function blameConfigFile(error: unknown, applied: AppliedConfig): never {
  const { root, checks = [] } = applied;
  if (!root || !(error instanceof DiagnosticError)) throw error;
  if (error instanceof CheckError) {
    const path = ['checks', checks.indexOf(error.check)];
    const place = placeInCheck(nodeAt(root, path), error.message) ?? placeAt(root, path);
    error.diagnostic = { ...error.diagnostic, place };
  } else {
    error.diagnostic = blamed(error.diagnostic, error instanceof UsageError, applied);
  }
  throw error;
}
