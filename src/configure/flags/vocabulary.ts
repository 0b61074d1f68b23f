/** The flags that one tree accepts: those of the stage's table, and of its options. A script has its own beside them. */

import { failUsage } from '../../host/diagnostics.ts';
import type { Inputs } from '../../host/inputs.ts';
import { isEmulator, type Tree } from '../tree.ts';
import { type FlagSpec, flagsOfScope, matchFlag, spellingsOf, splitFlag } from './flag-table.ts';
import { hintFor } from './hints.ts';
import { NO_OPTION_FLAGS, type OptionFlags, readOptionFlags } from './option-flags.ts';
import type { HelpSection } from './script-help.ts';

export interface Vocabulary {
  readonly specs: readonly FlagSpec[];
  readonly options: OptionFlags;
}

function specsOf(tree: Tree, options: OptionFlags): FlagSpec[] {
  const specs = isEmulator(tree) ? flagsOfScope('project', 'emulator') : flagsOfScope('project');
  if (tree.script) return specs;
  return specs.filter((spec) => {
    const spellings = spellingsOf(spec);
    if (spec.byScript && spec.toggle && !spec.option && !spec.projectOption) return false;
    // A project's own option has the first right to its name.
    const rival = options.flags.get(spellings[0] ?? '')?.option;
    return spec.name === 'docs' || rival === undefined || rival === (spec.option ?? spec.projectOption);
  });
}

export function readVocabulary(tree: Tree, inputs: Inputs): Vocabulary {
  const options = tree.script ? NO_OPTION_FLAGS : readOptionFlags(tree, inputs);
  return { specs: specsOf(tree, options), options };
}

/** For suggestions and completion. A flag that takes a value ends in `=`. */
export function allSpellings({ specs, options }: Vocabulary): string[] {
  const own = [...flagsOfScope('run'), ...specs].flatMap(spellingsOf);
  return [...new Set([...own, ...options.flags.keys()])];
}

/** `known` are the spellings that the tree takes. */
export function refuseFlag(word: string, tree: Tree, known: readonly string[], help: readonly HelpSection[]): never {
  const { head, value } = splitFlag(word);
  if (!word.startsWith('-')) {
    const remedy = /^[A-Z_][A-Z\d_]*=/.test(word) ? `Set ${head} in the environment, before the command.` : undefined;
    failUsage(`unexpected argument "${word}"`, { remedy: remedy ?? 'See "tsconfigure --help".' });
  }
  if (known.includes(value === undefined ? `${head}=` : head)) {
    failUsage(`${head} ${value === undefined ? 'needs a' : 'takes no'} value`, {
      remedy: `Write ${head}${value === undefined ? '=VALUE' : ' alone'}.`,
    });
  }
  if (!isEmulator(tree) && matchFlag(word, flagsOfScope('emulator'))) {
    failUsage(`${head} is for a tree that is laid out as QEMU is, and ${tree.sourceDir} has no target files`);
  }
  return failUsage(`unknown flag ${head}`, { remedy: hintFor(head, known, help) });
}
