/** The features that are flags of a tree's script, and no options of Meson. */
import { Grounds } from '../configure/script/history/grounds.ts';
import type { History } from '../configure/script/history/history.ts';
import { meansOff, meansOpen } from '../configure/script/history/links.ts';
import type { CauseId } from '../graph/causes.ts';
import type { Feature } from './features.ts';
import { switchesIn } from './script-flags.ts';
import { everyStep, linkSteps } from './script-steps.ts';
import { allSteps, type Step, waysForward } from './steps.ts';

function reasonOfCheck({ text, code, lookup, quote = '' }: Step): string {
  if (lookup?.name) return text;
  // A nameless test program is known by the compiler's words, or by its line.
  const complaint = quote.split('\n').find((line) => /error|undefined/.test(line));
  return complaint ? `${text}: ${complaint.replace(/^.*error: /, '')}` : `${text}, for ${code}`;
}

/** A chain through a script in one line: what it lacks, else the flag, host or default that is nearest. */
export function reasonInScript(steps: readonly Step[]): string {
  const all = allSteps(steps);
  const end =
    all.find(({ requirement }) => requirement) ??
    all.find(({ lookup }) => lookup?.found === false) ??
    all.find(({ lookup, remedy, lastResort }) => lookup ?? remedy ?? lastResort) ??
    all.at(-1);
  if (end?.lookup) return reasonOfCheck(end);
  return [end?.text, end?.code].filter(Boolean).join(' ');
}

/** A variable that stays open may pass a test such as `!= no`, and is then no verdict. */
function isUndecided({ causes }: History, id: CauseId): boolean {
  const value = causes[id]?.detail ?? '';
  const passes = causes.some(
    ({ kind, text, because }) => kind === 'condition' && text === 'true' && because.includes(id),
  );
  return value === 'auto' || (meansOpen(value) && passes);
}

/** `options` are the names that Meson has an option for. */
export function scriptFeatures(history: History, options: ReadonlySet<string>, all: boolean): Feature[] {
  const end = history.causes.length - 1;
  return switchesIn(history).flatMap(({ name, variable }) => {
    const id = history.causes.findLastIndex(({ kind, text }) => kind === 'assignment' && text === variable);
    if (options.has(name) || isUndecided(history, id)) return [];
    const value = history.causes[id]?.detail ?? '';
    const enabled = value !== '' && !meansOff(value);
    const grounds = new Grounds(history, !enabled);
    const decided = linkSteps(history, id < 0 ? [grounds.ofUnset(variable, end)] : grounds.ofVariable(id, end));
    const requirements = enabled ? [] : waysForward(decided).requirements;
    const steps = all && id >= 0 ? decided.map((step) => ({ ...step, because: everyStep(history, id) })) : decided;
    return [{ name, description: '', enabled, reason: reasonInScript(decided), steps, requirements }];
  });
}
