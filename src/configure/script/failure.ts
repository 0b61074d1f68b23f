/** Why a script stopped: its own words, and what is known of the checks and flags that led there. */
import type { Cause, CauseId } from '../../graph/causes.ts';
import { requirementOf } from '../../graph/lookups.ts';
import type { Diagnostic, Note } from '../../host/diagnostics.ts';
import type { Ending } from '../../shell/run.ts';
import type { Frame } from '../../shell/shell.ts';
import type { ScriptArgument } from './arguments.ts';
import type { Runner } from './runner.ts';

export interface Failure {
  readonly diagnostic: Diagnostic;
  /** All that the script said of it. */
  readonly words: string;
  /** The failed lookups that are nearest to the exit, the latest first. */
  readonly lookups: readonly CauseId[];
  /** The command line alone is to blame. */
  readonly byFlags: boolean;
  /** The argument that the script was handling. */
  readonly argument: ScriptArgument | undefined;
  /** The same, if no case but the one for all others took it. */
  readonly unknown: ScriptArgument | undefined;
}

const CATCH_ALL = /^-{0,2}\*$|^--(?:en|dis)able-\*$|^--with(?:out)?-\*$/;
const FARTHEST_LOOKUP = 4;
const LONGEST_QUOTE = 12;

/** The outermost arm of a `case` on one of the arguments. */
function argumentArm(frame: Frame | undefined, args: readonly ScriptArgument[]): [ScriptArgument, string] | undefined {
  if (!frame) return undefined;
  const argument = frame.kind === 'arm' ? args.find(({ word }) => word === frame.subject) : undefined;
  return argumentArm(frame.outer, args) ?? (argument && frame.kind === 'arm' ? [argument, frame.pattern] : undefined);
}

/** The conditions and calls around a command, from the inside out. */
function enclosing(under: CauseId | undefined, all: readonly Cause[]): Cause[] {
  const chain: Cause[] = [];
  for (let cause = all[under ?? -1]; cause; cause = all[cause.under ?? -1]) chain.push(cause);
  return chain;
}

const groundsOf = ({ because, under, unless, kind }: Cause): CauseId[] =>
  [...because, ...(kind === 'assignment' ? [under, unless] : [])].filter((id) => id !== undefined);

function nearestFailedLookups(conditions: readonly Cause[], all: readonly Cause[]): CauseId[] {
  let level = conditions.flatMap(({ because }) => because);
  for (let distance = 0; distance < FARTHEST_LOOKUP; distance++) {
    const failed = level.filter((id) => all[id]?.lookup?.found === false);
    if (failed.length > 0) return [...new Set(failed)].sort((first, second) => second - first);
    level = [...new Set(level.flatMap((id) => (all[id] ? groundsOf(all[id]) : [])))];
  }
  return [];
}

/** Whether these conditions follow from flags, and from nothing about the machine or the tree. */
function restsOnFlags(conditions: readonly Cause[], all: readonly Cause[]): boolean {
  const seen = new Set(conditions);
  for (const { because, under } of seen) {
    for (const id of [...because, under ?? -1]) if (all[id]) seen.add(all[id]);
  }
  const kinds = new Set([...seen].map(({ kind }) => kind));
  return kinds.has('flag') && !kinds.has('lookup') && !kinds.has('host');
}

function noteOf({ text, detail, place }: Cause): Note {
  const quoted = detail?.split('\n').slice(0, LONGEST_QUOTE) ?? [];
  return { message: [text, ...quoted].join('\n'), ...(place && { place }) };
}

/** Takes what the failed command printed out of the runner's output. */
export function readFailure(runner: Runner, { status, exit }: Ending): Failure {
  const { script, args, tracer } = runner;
  const all = tracer.causes?.all ?? [];
  const own = runner.printed.filter(({ position }) => position === script.position);
  runner.printed = runner.printed.filter(({ position }) => position !== script.position);
  const words = own.map(({ text }) => text).join('');
  const lines = words
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const headline = lines.find((line) => /^error\b/i.test(line)) ?? lines[0];
  const rest = lines.filter((line) => line !== headline).join('\n');

  const chain = enclosing(exit?.under, all);
  const conditions = chain.filter(({ kind }) => kind === 'condition');
  // The line to show is not in the function that prints errors, but where that is called.
  const calls = chain.slice(0, conditions[0] ? chain.indexOf(conditions[0]) : undefined);
  const place = (exit?.message ? undefined : calls.at(-1)?.place) ?? exit?.place ?? script.shell.place;
  const [argument, pattern = ''] = argumentArm(exit?.frame, args) ?? [];
  const lookups = argument || exit?.message ? [] : nearestFailedLookups(conditions, all);
  const failed = lookups.flatMap((id) => all[id] ?? []);
  const silent = status === 0 ? 'configure ended without starting Meson' : `configure ended with status ${status}`;
  const diagnostic = {
    message: exit?.message ?? (status === 0 ? undefined : headline?.replace(/^error:?\s*/i, '')) ?? silent,
    place,
    notes: [
      ...(rest || status === 0 ? [{ message: status === 0 ? words.trim() : rest }] : []),
      ...failed.slice(0, 2).map(noteOf),
    ].filter(({ message }) => message !== ''),
    requirement: failed.map(({ lookup }) => requirementOf(lookup)).findLast(Boolean),
  };
  const byFlags = status !== 0 && !exit?.message && (argument !== undefined || restsOnFlags(conditions, all));
  return { diagnostic, words, lookups, byFlags, argument, unknown: CATCH_ALL.test(pattern) ? argument : undefined };
}
