/** A probe or a search as the end of a chain. */
import type { Cause } from '../graph/causes.ts';
import { type Lookup, lookupText, requirementOf } from '../graph/lookups.ts';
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

export function lookupStep({ text: line, detail, place }: Cause, lookup: Lookup): Step {
  const { kind, name, found } = lookup;
  const text = kind === 'command' ? lookupText(`Command ${shortCommand(name)}`, lookup) : line;
  const step: Step = { text, place, lookup, because: [] };
  if (found) return step;
  if (kind === 'package' && name === 'appleframeworks') return { ...step, obstacle: 'it needs macOS' };
  const requirement = requirementOf(lookup);
  return { ...step, quote: detail, requirement, obstacle: withComplaint(text, detail) };
}
