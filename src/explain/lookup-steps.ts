/** A probe or a search as the end of a chain. */
import { type Cause, lackOf } from '../graph/causes.ts';
import { type Lookup, lookupText } from '../graph/lookups.ts';
import type { Step } from './steps.ts';

const LONGEST_COMMAND = 70;

/** Without directories, and cut to fit a line. */
function shortCommand(command: string): string {
  const words = command.replace(/\S*\/(?=\S)/g, '');
  return words.length > LONGEST_COMMAND ? `${words.slice(0, LONGEST_COMMAND)}...` : words;
}

/** A check's line, with the one line of the tool's words that says the most. */
export function withComplaint(text: string, words = ''): string {
  const lines = words.split('\n').filter(Boolean);
  const complaint = lines.find((line) => /error|undefined/.test(line)) ?? lines[0];
  return complaint ? `${text}: ${complaint.replace(/^.*error: /, '')}` : text;
}

export function lookupStep(cause: Cause, lookup: Lookup): Step {
  const { text: line, detail, place, because } = cause;
  const { kind, name, found } = lookup;
  const text = kind === 'command' ? lookupText(`Command ${shortCommand(name)}`, lookup) : line;
  const step: Step = { text, place, lookup, because: [] };
  // The lookup that blocks this one has a step of its own.
  if (found || because.length > 0) return step;
  if (kind === 'package' && name === 'appleframeworks') return { ...step, obstacle: 'it needs macOS' };
  const requirement = lackOf(cause);
  if (requirement?.installed === undefined || kind === 'header')
    return { ...step, quote: detail, requirement, obstacle: withComplaint(text, detail) };
  // A bare "no" would read as if it were absent.
  const [reason, ...rest] = detail?.split('\n') ?? [];
  const whole = reason ? `${text}: ${reason}` : text;
  return { ...step, text: whole, quote: rest.join('\n') || undefined, requirement, obstacle: whole };
}
