/** Completes the flags of `configure`, which come from the tree. */
import { findConfigFile } from '../../config-file/locate.ts';
import { findSourceDirectory } from '../../configure/build-directory/directories.ts';
import { flagsOfScope, spellingsOf, splitFlag } from '../../configure/flags/flag-table.ts';
import { inspectTree, type ScriptFlags } from '../../configure/flags/inspection.ts';
import { entryFor, summaryOf } from '../../configure/flags/script-help.ts';
import { allSpellings } from '../../configure/flags/vocabulary.ts';
import { isEmulator } from '../../configure/tree.ts';
import { listDirectory } from '../../host/files.ts';
import { Inputs } from '../../host/inputs.ts';
import { PACKAGE_ROOT } from '../../host/installation.ts';
import { join, resolve } from '../../host/paths.ts';
import { BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import { readOptionDeclarations } from '../../meson/options/option-file.ts';
import type { OptionDeclaration } from '../../meson/options/types.ts';
import { type Candidate, listItems, paths, plain, prefixed } from './candidates.ts';

/** The last value of a flag among the words so far. */
export function valueAmong(words: readonly string[], ...flags: string[]): string | undefined {
  const values = words.flatMap((word, index) => {
    const { head, value = words[index + 1] } = splitFlag(word);
    return flags.includes(head) ? (value ?? []) : [];
  });
  return values.at(-1);
}

/** Pressing Tab must not run code, so a config file that is code offers nothing. */
export async function presetNames(words: readonly string[]): Promise<Candidate[]> {
  const source = valueAmong(words, '--source-path');
  const file = valueAmong(words, '--config') ?? findConfigFile(resolve('.'), source && resolve(source));
  if (!file || !/\.(json|ya?ml)$/.test(file)) return [];
  const { config } = await (await import('../../config-file/load.ts')).loadConfig(resolve(file));
  const { presets = {} } = config;
  return Object.entries(presets).map(([name, { description = '' }]) => [name, description]);
}

function optionValues(option: OptionDeclaration | undefined, typed: string): Candidate[] {
  if (option?.type === 'boolean') return plain(['true', 'false']);
  if (option?.section === 'directory') return paths(typed, 'directory');
  return listItems(typed, option?.choices ?? []);
}

function shippedSelections(): string[] {
  return listDirectory(join(PACKAGE_ROOT, 'default-configs')).flatMap(
    ({ name }) => /^(.*)\.mak$/.exec(name)?.[1] ?? [],
  );
}

/** The values of a flag that a script has a case of their own for, as in `--enable-fdt=system)`. */
function valuesWithCase(script: ScriptFlags | undefined, head: string): string[] {
  const flags = script?.patterns.map(splitFlag) ?? [];
  return flags.flatMap(({ head: own, value = '' }) => (own === head && /^[\w.+-]+$/.test(value) ? value : []));
}

export async function completeConfigure(words: readonly string[], current: string): Promise<Candidate[]> {
  const place = { sourcePath: valueAmong(words, '--source-path'), buildDir: valueAmong(words, '--build-dir') };
  const sourceDir = findSourceDirectory(place, resolve('.'));
  const { tree, vocabulary, script } = sourceDir === undefined ? {} : await inspectTree(sourceDir, process.env);
  const options = [
    ...(sourceDir === undefined ? [] : readOptionDeclarations(sourceDir, new Inputs())),
    ...BUILTIN_OPTIONS,
  ];
  const specs = flagsOfScope('run', 'project', ...(!tree || isEmulator(tree) ? ['emulator'] : []));
  const optionOf = (flag: string): OptionDeclaration | undefined => {
    const ofFlag = script?.options.get(flag) ?? vocabulary?.options.flags.get(flag)?.option;
    const name = flag.startsWith('-D') ? flag.slice(2, -1) : ofFlag;
    return options.find((option) => option.name === name);
  };

  const valuesOf = (head: string, typed: string): Candidate[] | Promise<Candidate[]> => {
    if (head === '--preset') return presetNames(words);
    if (head.startsWith('--target-list')) return listItems(typed, tree?.targets ?? []);
    if (head === '--devices') return typed.includes('/') ? paths(typed, 'file') : listItems(typed, shippedSelections());
    const { choices, completes } = specs.find(({ name }) => name === head) ?? {};
    if (choices) return listItems(typed, choices);
    if (completes) return paths(typed, completes === 'directory' ? 'directory' : 'file');
    const values = [...optionValues(optionOf(`${head}=`), typed), ...plain(valuesWithCase(script, head))];
    return plain(new Set(values.map(([word]) => word)));
  };

  const previous = specs.find(({ name, value }) => value !== undefined && name === words.at(-1));
  if (previous && previous.name !== '-D') return valuesOf(previous.name, current);
  const { head, value } = splitFlag(current);
  if (value !== undefined) return prefixed(`${head}=`, await valuesOf(head, value));
  if (current.startsWith('-D')) return options.map(({ name, description }) => [`-D${name}=`, description]);
  const helps = new Map(specs.flatMap((spec) => spellingsOf(spec).map((flag) => [flag, spec.help] as const)));
  const describe = (flag: string): string => {
    const entry = script && entryFor(flag, script.help);
    return helps.get(flag) ?? (entry && summaryOf(entry)) ?? optionOf(flag)?.description ?? '';
  };
  const ofScript = script?.patterns.filter((flag) => !/[*?[]/.test(flag));
  const flags = new Set([...(vocabulary ? allSpellings(vocabulary) : helps.keys()), ...(ofScript ?? [])]);
  return [...flags].filter((flag) => flag.startsWith('--')).map((flag) => [flag.replace(/ARCH=$/, ''), describe(flag)]);
}
