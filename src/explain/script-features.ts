/** The features that are flags of a tree's script, and no options of Meson. */
import { Grounds } from '../configure/script/history/grounds.ts';
import type { History } from '../configure/script/history/history.ts';
import { meansOff } from '../configure/script/history/links.ts';
import type { CauseId } from '../graph/causes.ts';
import type { Feature } from './features.ts';
import { withComplaint } from './lookup-steps.ts';
import { switchesIn } from './script-flags.ts';
import { everyStep, linkSteps } from './script-steps.ts';
import { allSteps, requirementsIn, type Step } from './steps.ts';

function reasonOfCheck({ text, code, lookup, quote = '' }: Step): string {
  if (lookup?.name) return text;
  // A nameless test program is known by the compiler's words, or by its line.
  return /error|undefined/.test(quote) ? withComplaint(text, quote) : `${text}, for ${code}`;
}

/** A chain through a script in one line: what it lacks, else the flag, host or default that is nearest. */
export function reasonInScript(steps: readonly Step[]): string {
  const all = allSteps(steps);
  const end =
    all.find(({ requirement }) => requirement) ??
    all.find(({ lookup }) => lookup?.found === false) ??
    all.find(({ lookup, obstacle }) => lookup ?? obstacle) ??
    all.at(-1);
  if (end?.lookup) return reasonOfCheck(end);
  return [end?.text, end?.code].filter(Boolean).join(' ');
}

/** A variable that stays empty counts as on where the script only asks that it is not `no`. */
function isOn(history: History, id: CauseId): boolean {
  const value = history.causes[id]?.detail ?? '';
  if (value !== '') return !meansOff(value);
  return history.causes.some(
    ({ kind, text, because, place }) =>
      kind === 'condition' && text === 'true' && because.includes(id) && /!= "?no"?$/.test(history.codeAt(place)),
  );
}

/** `options` are the names that Meson has an option for. */
export function scriptFeatures(history: History, options: ReadonlySet<string>, all: boolean): Feature[] {
  const end = history.causes.length - 1;
  return switchesIn(history).flatMap(({ name, variable }) => {
    const id = history.causes.findLastIndex(({ kind, text }) => kind === 'assignment' && text === variable);
    // One that stays on `auto` is Meson's to settle.
    if (options.has(name) || history.causes[id]?.detail === 'auto') return [];
    const enabled = isOn(history, id);
    const grounds = new Grounds(history, !enabled);
    const decided = linkSteps(history, id < 0 ? [grounds.ofUnset(variable, end)] : grounds.ofVariable(id, end));
    const requirements = enabled ? [] : requirementsIn(decided);
    const steps = all && id >= 0 ? decided.map((step) => ({ ...step, because: everyStep(history, id) })) : decided;
    return [{ name, description: '', enabled, reason: reasonInScript(decided), steps, requirements }];
  });
}
