/** Why a script stopped: its own words, and what is known of the checks and flags that led there. */
import { type CauseId, lackOf } from '../../graph/causes.ts';
import type { Diagnostic, Note, Place } from '../../host/diagnostics.ts';
import type { Ending } from '../../shell/run.ts';
import type { Exit, Frame } from '../../shell/shell.ts';
import { splitFlag } from '../flags/flag-table.ts';
import type { ScriptArgument } from './arguments.ts';
import { Grounds } from './history/grounds.ts';
import type { History } from './history/history.ts';
import type { Link } from './history/links.ts';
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
const LONGEST_QUOTE = 12;

/** The outermost arm of a `case` on one of the arguments. */
function argumentArm(frame: Frame | undefined, args: readonly ScriptArgument[]): [ScriptArgument, string] | undefined {
  if (!frame) return undefined;
  const argument = frame.kind === 'arm' ? args.find(({ word }) => word === frame.subject) : undefined;
  return argumentArm(frame.outer, args) ?? (argument && frame.kind === 'arm' ? [argument, frame.pattern] : undefined);
}

/** The line to show is not in the function that prints errors, but where that is called. */
function placeOfExit(history: History, { place, under, message }: Exit): Place {
  if (message) return place;
  const chain = history.enclosing(under).map((id) => history.at(id));
  const condition = chain.findIndex(({ kind }) => kind === 'condition');
  return chain.slice(0, condition < 0 ? undefined : condition).at(-1)?.place ?? place;
}

/** What led to an exit: the conditions around it, and under `set -e` the command that failed. */
function linksOf({ history, tracer }: Runner, { under, message }: Exit): Link[] {
  if (message) return [];
  const grounds = new Grounds(history, true);
  const checks = tracer.status.filter((id) => history.at(id).lookup?.found === false);
  return [...grounds.ofReads(checks, history.causes.length - 1), ...grounds.ofConditions(under)];
}

/** The failed checks that are the fewest links away. */
function nearestFailed(links: readonly Link[]): CauseId[] {
  if (links.length === 0) return [];
  const failed = links.flatMap((link) => (link.kind === 'check' && !link.found ? [link.id] : []));
  if (failed.length > 0) return [...new Set(failed)].sort((first, second) => second - first);
  return nearestFailed(links.flatMap(({ because }) => because));
}

/** The kinds of facts in a chain. A check that only confirms what a flag has asked for does not count. */
function kindsIn(links: readonly Link[]): Link['kind'][] {
  return links.flatMap((link) => {
    const isAsked =
      link.kind === 'value' &&
      link.because.some(
        (ground) => ground.kind === 'flag' && ground.sets?.name === link.name && ground.sets.value === link.value,
      );
    return isAsked ? ['flag' as const] : [link.kind, ...kindsIn(link.because)];
  });
}

/** Whether an exit follows from flags, and from nothing about the machine or the tree. */
function restsOnFlags(links: readonly Link[]): boolean {
  const kinds = new Set(kindsIn(links));
  return kinds.has('flag') && !kinds.has('check') && !kinds.has('test') && !kinds.has('environment');
}

/** Whether a message quotes a word of a flag's value, as for an unknown name in a list. */
function quotesValue(message: string, args: readonly ScriptArgument[]): boolean {
  const words = args.flatMap(({ typed = '' }) => splitFlag(typed).value?.split(/[\s,]+/) ?? []);
  return words.some((word) => word !== '' && message.includes(`'${word}'`));
}

function noteOf(history: History, id: CauseId): Note {
  const { text, detail } = history.at(id);
  const place = history.placeOf(id);
  const quoted = (detail?.split('\n').slice(0, LONGEST_QUOTE) ?? []).map((line) => `  ${line}`);
  return { message: [text, ...quoted].join('\n'), ...(place && { place }) };
}

/** Takes what the failed command printed out of the runner's output. */
export function readFailure(runner: Runner, { status, exit }: Ending): Failure {
  const { script, args, history } = runner;
  const own = runner.printed.filter(({ position }) => position === script.position);
  runner.printed = runner.printed.filter(({ position }) => position !== script.position);
  const words = own.map(({ text }) => text).join('');
  const lines = words
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const headline = lines.find((line) => /^error\b/i.test(line)) ?? lines[0];
  const rest = lines.filter((line) => line !== headline).join('\n');

  const place = exit ? placeOfExit(history, exit) : script.shell.place;
  const [argument, pattern = ''] = argumentArm(exit?.frame, args) ?? [];
  const links = exit ? linksOf(runner, exit) : [];
  const lookups = nearestFailed(links);
  const silent = status === 0 ? 'configure ended without starting Meson' : `configure ended with status ${status}`;
  const diagnostic = {
    message: exit?.message ?? (status === 0 ? undefined : headline?.replace(/^error:?\s*/i, '')) ?? silent,
    place,
    notes: [
      ...(rest || status === 0 ? [{ message: status === 0 ? words.trim() : rest }] : []),
      ...lookups.slice(0, 2).map((id) => noteOf(history, id)),
    ].filter(({ message }) => message !== ''),
    requirement: lookups.map((id) => lackOf(history.at(id))).findLast(Boolean),
  };
  const blamesWord = argument !== undefined || quotesValue(headline ?? '', args);
  const byFlags = status !== 0 && !exit?.message && (blamesWord ? lookups.length === 0 : restsOnFlags(links));
  return { diagnostic, words, lookups, byFlags, argument, unknown: CATCH_ALL.test(pattern) ? argument : undefined };
}
