/** Learns a tree's flags without configuring it, for help and completion. */
import type { Environment } from '../../host/environment.ts';
import { Inputs } from '../../host/inputs.ts';
import { Sources } from '../../shell/source.ts';
import { OnlyStartsTsconfigure } from '../script/commands/meson.ts';
import { dryRun } from '../script/dry-run.ts';
import { optionsOfFlags } from '../script/flag-options.ts';
import { flagPatternsOf, flagsOf } from '../script/flags.ts';
import { openTree, type Tree } from '../tree.ts';
import { type FlagSpec, spellingsOf } from './flag-table.ts';
import { type HelpSection, readHelp, withoutGuesses } from './script-help.ts';
import { readVocabulary, type Vocabulary } from './vocabulary.ts';

export interface ScriptFlags {
  /** Empty if the script prints none. */
  readonly help: readonly HelpSection[];
  /** Those that it has a case for. One that takes a value ends in `=`. */
  readonly flags: readonly string[];
  /** The same, and the cases with a wildcard or a value. */
  readonly patterns: readonly string[];
  /** The Meson option that a flag sets. */
  readonly options: ReadonlyMap<string, string>;
}

export interface Inspection {
  readonly tree: Tree;
  readonly vocabulary: Vocabulary;
  readonly script?: ScriptFlags;
}

/** No probe is made. The script is run once as if all failed and once as if all passed, which shows what rests on them. */
async function askScript({ sourceDir, script }: Tree, env: Environment): Promise<ScriptFlags | undefined> {
  if (!script) return undefined;
  const sources = new Sources();
  const request = { sourceDir, source: sources.of(script.file, script.text), sources, args: ['--help'], env };
  const texts: string[] = [];
  try {
    for (const status of [0, 1]) texts.push((await dryRun({ ...request, status })) ?? '');
  } catch (thrown) {
    if (thrown instanceof OnlyStartsTsconfigure) return undefined;
    throw thrown;
  }
  const [help = [], other = []] = texts.filter(Boolean).map(readHelp);
  const parsed = sources.all();
  return {
    help: withoutGuesses(help, other),
    flags: flagsOf(parsed),
    patterns: flagPatternsOf(parsed),
    options: optionsOfFlags(parsed),
  };
}

function hasCaseFor(spec: FlagSpec, { patterns }: ScriptFlags): boolean {
  if (spec.name.endsWith('-ARCH')) return patterns.some((flag) => flag.startsWith(spec.name.replace(/ARCH$/, '*')));
  return spellingsOf(spec).some((flag) => patterns.includes(flag));
}

export async function inspectTree(sourceDir: string, env: Environment): Promise<Inspection> {
  const inputs = new Inputs();
  const opened = openTree(sourceDir, inputs);
  const script = await askScript(opened, env);
  const tree = script ? opened : { ...opened, script: undefined };
  const { specs, options } = readVocabulary(tree, inputs);
  const taken = specs.filter((spec) => !script || !spec.byScript || hasCaseFor(spec, script));
  return { tree, vocabulary: { specs: taken, options }, ...(script && { script }) };
}
