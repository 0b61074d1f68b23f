/** Every flag that one tree accepts, from its three sources: the stage's table, its options and its script's checks. */
import { failUsage } from '../../host/diagnostics.ts';
import { createSession, type Session } from '../../host/session.ts';
import { didYouMean } from '../../host/suggest.ts';
import { DECLARE_REMEDY, makesOwnChecks } from '../checks/detect.ts';
import type { Check, OpenChecks } from '../checks/seam.ts';
import { isEmulator, openTree, type Tree } from '../tree.ts';
import { type FlagSpec, flagsOfScope, matchFlag, spellingsOf, splitFlag } from './flag-table.ts';
import { type OptionFlags, readOptionFlags } from './option-flags.ts';

export interface Vocabulary {
  readonly specs: readonly FlagSpec[];
  readonly options: OptionFlags;
  /** Absent for a tree whose script leaves every check to Meson, unless the config file declares some. */
  readonly checks: OpenChecks | undefined;
}

function specsOf(tree: Tree, options: OptionFlags): FlagSpec[] {
  const specs = isEmulator(tree) ? flagsOfScope('project', 'emulator') : flagsOfScope('project');
  const { script } = tree;
  return specs.filter((spec) => {
    const spellings = spellingsOf(spec);
    if (script) return !spec.byScript || spellings.some((flag) => script.hasFlag(flag));
    if (spec.byScript && spec.toggle && !spec.option && !spec.projectOption) return false;
    // A project's own option has the first right to its name.
    const rival = options.flags.get(spellings[0] ?? '')?.option;
    return spec.name === 'docs' || rival === undefined || rival === (spec.option ?? spec.projectOption);
  });
}

export async function readVocabulary(tree: Tree, extra: readonly Check[], session: Session): Promise<Vocabulary> {
  const options = readOptionFlags(tree, session.inputs);
  const specs = specsOf(tree, options);
  const { script, sourceDir } = tree;
  if (!script && extra.length > 0) {
    failUsage(
      `the config file declares checks, which are for a tree with a configure script, and ${sourceDir} has none`,
    );
  }
  if (!script || (!makesOwnChecks(script.text) && extra.length === 0)) return { specs, options, checks: undefined };
  const { openChecks } = await import('../checks/index.ts');
  return { specs, options, checks: openChecks({ script: script.text, sourceDir, extra }, session) };
}

/** Reads a tree's flags without configuring it, for help and completion. */
export async function inspectTree(
  sourceDir: string,
  extra: readonly Check[] = [],
): Promise<{ tree: Tree; vocabulary: Vocabulary }> {
  const reporter = { line() {}, status() {}, warning() {} };
  const session = createSession({ buildDir: sourceDir, env: {}, reporter });
  const tree = openTree(sourceDir, session.inputs);
  return { tree, vocabulary: await readVocabulary(tree, extra, session) };
}

/** For suggestions and completion. A flag that takes a value ends in `=`. */
export function allSpellings({ specs, options, checks }: Vocabulary): string[] {
  const own = [...flagsOfScope('run'), ...specs].flatMap(spellingsOf);
  return [...new Set([...own, ...options.flags.keys(), ...(checks?.flags().map(({ flag }) => flag) ?? [])])];
}

export function refuseFlag(word: string, tree: Tree, vocabulary: Vocabulary): never {
  const { head, value } = splitFlag(word);
  if (!word.startsWith('-')) {
    const remedy = /^[A-Z_][A-Z\d_]*=/.test(word) ? `Set ${head} in the environment, before the command.` : undefined;
    failUsage(`unexpected argument "${word}"`, { remedy: remedy ?? 'See "tsconfigure --help".' });
  }
  const known = allSpellings(vocabulary);
  if (known.includes(value === undefined ? `${head}=` : head)) {
    failUsage(`${head} ${value === undefined ? 'needs a' : 'takes no'} value`, {
      remedy: `Write ${head}${value === undefined ? '=VALUE' : ' alone'}.`,
    });
  }
  if (tree.script?.hasFlag(word)) {
    failUsage(`this tree's configure has the flag ${head}, which tsconfigure does not know`, {
      place: tree.script.placeOf(head),
      remedy: DECLARE_REMEDY,
    });
  }
  if (!isEmulator(tree) && matchFlag(word, flagsOfScope('emulator'))) {
    failUsage(`${head} is for a tree that is laid out as QEMU is, and ${tree.sourceDir} has no target files`);
  }
  const heads = known.map((flag) => splitFlag(flag).head);
  return failUsage(`unknown flag ${head}`, { remedy: didYouMean(head, heads) ?? 'See "tsconfigure --help".' });
}
