/** The links of a chain through a script, in words and with advice. */
import type { History } from '../configure/script/history/history.ts';
import { hasFlag, isDecided, type Link, meansOff } from '../configure/script/history/links.ts';
import type { CauseId } from '../graph/causes.ts';
import type { Lookup } from '../graph/lookups.ts';
import type { Place } from '../host/diagnostics.ts';
import { unescapeCharacters } from '../shell/bytes.ts';
import { shortened } from './code.ts';
import { lookupStep } from './lookup-steps.ts';
import { flagThatChanges } from './script-flags.ts';
import type { Step } from './steps.ts';

const DEEPEST = 60;
const MOST_PATTERNS = 3;

const valueText = (value: string): string => shortened(unescapeCharacters(value).trim()) || 'empty';

function alternatives(patterns: readonly string[]): string {
  const others = patterns.length - MOST_PATTERNS;
  return (others > 1 ? [...patterns.slice(0, MOST_PATTERNS), `${others} others`] : patterns).join(' or ');
}

export function codeStep(history: History, text: string, place: Place | undefined, because: readonly Step[]): Step {
  return { text, place, code: shortened(history.codeAt(place)), because };
}

/** A check stands at the line that asks for it. */
export function scriptCheckStep(history: History, id: CauseId): Step {
  const cause = history.at(id);
  const place = history.placeOf(id);
  return { ...lookupStep(cause, cause.lookup as Lookup), place, code: shortened(history.codeAt(place)) };
}

function flagStep(history: History, { flag, sets, place }: Link & { kind: 'flag' }): Step {
  const text = sets ? `${sets.name} is ${valueText(sets.value)}, set by ${flag}` : `the flag ${flag} is given`;
  const step = { text, place, obstacle: text, because: [] };
  if (flag.includes('=')) return step;
  const opposite = sets && meansOff(sets.value) ? flagThatChanges(history, sets) : undefined;
  return { ...step, lead: opposite ? { kind: 'with', flag: opposite } : { kind: 'without', flag } };
}

function linkStep(history: History, link: Link): Step {
  const { place } = link;
  const because = linkSteps(history, link.because);
  switch (link.kind) {
    case 'flag':
      return flagStep(history, link);
    case 'environment': {
      const text = `the variable ${link.name} is set`;
      return { text, obstacle: text, because };
    }
    case 'check':
      return scriptCheckStep(history, link.id);
    case 'test':
      return codeStep(history, `this is ${link.holds}:`, place, because);
    case 'skipped': {
      if (link.patterns.length === 0) return codeStep(history, 'this does not run:', place, because);
      const patterns = alternatives(link.patterns);
      const step = codeStep(history, `this runs only for ${patterns}:`, place, because);
      return { ...step, obstacle: hasFlag(link.because) ? undefined : `it is only for ${patterns}` };
    }
    case 'addition':
      return codeStep(history, '', place, because);
    case 'value':
      return codeStep(history, `${link.name} is ${valueText(link.value)}:`, place, because);
    case 'default': {
      // A flag cannot make up for a check that fails.
      const flag = isDecided(link.because) ? undefined : flagThatChanges(history, link);
      const text = `${link.name} is ${valueText(link.value)}, the script's default`;
      return flag ? { text, place, obstacle: text, lead: { kind: 'with', flag }, because } : { text, place, because };
    }
  }
}

export function linkSteps(history: History, links: readonly Link[]): Step[] {
  const steps = links.map((link) => linkStep(history, link));
  return steps.filter(
    ({ text, place }, index) =>
      steps.findIndex((step) => step.text === text && step.place?.line === place?.line) === index,
  );
}

/** For `--all`: each value that a cause read and each condition around it, at its own line. */
export function everyStep(history: History, id: CauseId, told = new Set<CauseId>(), depth = 0): Step[] {
  const { because, under } = history.at(id);
  return [...because, ...(under === undefined ? [] : [under])].flatMap((ground): Step[] => {
    if (told.has(ground) || depth > DEEPEST) return [];
    told.add(ground);
    const { kind, text, detail = '', place, lookup } = history.at(ground);
    if (lookup) return [scriptCheckStep(history, ground)];
    if (kind === 'flag') return [{ text: `the flag ${text} is given`, because: [] }];
    if (kind === 'environment') return [{ text: `the variable ${text} is set`, because: [] }];
    const words: Partial<Record<typeof kind, string>> = {
      condition: `this is ${text}:`,
      assignment: `${text} is ${valueText(detail)}:`,
    };
    return [codeStep(history, words[kind] ?? '', place, everyStep(history, ground, told, depth + 1))];
  });
}
