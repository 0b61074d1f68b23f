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

export function lookupStep({ text: line, detail, place }: Cause, lookup: Lookup): Step {
  const { kind, name, found } = lookup;
  const text = kind === 'command' ? lookupText(`Command ${shortCommand(name)}`, lookup) : line;
  const step: Step = { text, place, lookup, because: [] };
  if (found) return step;
  if (kind === 'package' && name === 'appleframeworks') return { ...step, remedy: 'build for macOS' };
  return {
    ...step,
    quote: detail,
    requirement: requirementOf(lookup),
    lastResort: 'build with a compiler and system libraries that pass this check',
  };
}
