/** The steps of a build that build.ninja leaves to tsconfigure, so that they need no shell. */
import { failUsage } from '../host/diagnostics.ts';
import { removeBySuffix, removeListed } from '../run/steps/clean.ts';
import { copyStep, runStep } from '../run/steps/run.ts';
import { listSymbols } from '../run/steps/symbols.ts';
import { tagWithRevision } from '../run/steps/vcs-tag.ts';
import type { CommandMain } from './commands.ts';

const STEPS = new Map<string, CommandMain>([
  ['run', runStep],
  ['copy', copyStep],
  ['symbols', listSymbols],
  ['vcs-tag', tagWithRevision],
  ['remove-listed', removeListed],
  ['remove-suffix', removeBySuffix],
]);

export const main: CommandMain = ([name = '', ...args]) => {
  const step =
    STEPS.get(name) ?? failUsage(`there is no build step "${name}"`, { remedy: 'Configure this directory again.' });
  return step(args);
};
