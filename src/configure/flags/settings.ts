/** Turns the words of a command line into the stage's own flags and settings of Meson options. */

import { failUsage } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { OptionOrigin, OptionSetting, OptionValue } from '../../meson/options/types.ts';
import type { Tree } from '../tree.ts';
import { type GivenFlag, GivenFlags, matchFlag, splitFlag } from './flag-table.ts';
import type { OptionFlags } from './option-flags.ts';
import { readHelp } from './script-help.ts';
import { allSpellings, refuseFlag, type Vocabulary } from './vocabulary.ts';

export interface Settings {
  readonly flags: GivenFlags;
  /** In the order of the command line. In a tree with a script, only those of `-D`: the script turns the flags into options. */
  readonly options: readonly OptionSetting[];
  /** Who wrote this word. */
  originOf(word: string): OptionOrigin;
}

export interface Words {
  readonly args: readonly string[];
  /** The user's share of them. The others came from the config file. */
  readonly typed: readonly string[];
  /** Those of the user's that are kept from an earlier run. */
  readonly stored?: readonly string[] | undefined;
  readonly fromConfigFile?: readonly ({ readonly word: string } & Pick<OptionOrigin, 'place' | 'meaning'>)[];
}

/** What `--enable-debug` turns on, where the tree has it. */
const DEBUG_FLAGS = ['--enable-debug-tcg', '--enable-debug-graph-lock', '--enable-debug-mutex'];

/** The setting for a flag of the tree's options. */
function settingOf(word: string, { flags }: OptionFlags, origin: OptionOrigin): OptionSetting | undefined {
  const { head, value } = splitFlag(word);
  const flag = flags.get(value === undefined ? head : `${head}=`);
  return flag && { key: flag.option, value: flag.fixed ?? value ?? '', origin };
}

function checkChoice({ spec, value }: GivenFlag): void {
  if (!spec.choices || spec.value === 'LIST' || spec.choices.includes(value)) return;
  failUsage(`${spec.name} cannot be "${value}"`, {
    remedy: didYouMean(value, spec.choices) ?? `The choices are ${spec.choices.join(', ')}.`,
  });
}

function optionsOfFlag(flag: GivenFlag, options: OptionFlags, origin: OptionOrigin): OptionSetting[] {
  const { spec, value } = flag;
  const set = (key: string, to: OptionValue): OptionSetting[] => [{ key, value: to, origin }];
  switch (spec.name) {
    case '--enable-debug':
      return [...DEBUG_FLAGS.flatMap((word) => settingOf(word, options, origin) ?? []), ...set('optimization', '0')];
    case '--with-default-devices':
    case '--without-default-devices':
      return set('default_devices', String(spec.name === '--with-default-devices'));
    case '--without-default-features':
      return set('auto_features', 'disabled');
    case '--static':
      return set('prefer_static', 'true');
    default: {
      const key = spec.option ?? spec.projectOption;
      return key ? set(key, value) : [];
    }
  }
}

export function readSettings(
  { args, typed, stored, fromConfigFile = [] }: Words,
  tree: Tree,
  vocabulary: Vocabulary,
): Settings {
  const fromFile = new Map(fromConfigFile.map((flag) => [flag.word, flag]));
  const originOf = (text: string): OptionOrigin => {
    const flag = fromFile.get(text);
    if (!flag || typed.includes(text))
      return { kind: 'command line', text, ...(stored?.includes(text) && { stored: true }) };
    return { kind: 'config file', text, place: flag.place, meaning: flag.meaning };
  };
  const given: GivenFlag[] = [];
  const options: OptionSetting[] = [];
  for (const word of args) {
    const origin = originOf(word);
    if (word.startsWith('-D')) {
      const { head, value } = splitFlag(word.slice(2));
      if (value === undefined || head === '') failUsage(`${word} sets nothing`, { remedy: 'Write -DNAME=VALUE.' });
      options.push({ key: head, value, origin });
      continue;
    }
    const flag = matchFlag(word, vocabulary.specs);
    if (flag) given.push(flag);
    if (tree.script && word.startsWith('-')) continue;
    if (flag) options.push(...optionsOfFlag(flag, vocabulary.options, origin));
    else
      options.push(
        settingOf(word, vocabulary.options, origin) ??
          refuseFlag(word, tree, allSpellings(vocabulary), readHelp(vocabulary.options.help().join('\n'))),
      );
  }
  for (const last of new Map(given.map((flag) => [flag.spec, flag])).values()) checkChoice(last);
  return { flags: new GivenFlags(given), options, originOf };
}

/** The last value that the command line gives an option. */
export function givenValue({ options }: Pick<Settings, 'options'>, key: string): OptionValue | undefined {
  return options.findLast((option) => option.key === key)?.value;
}

/** A setting that the stage decides by itself, with its reason. */
export function decided(key: string, value: OptionValue, reason: string): OptionSetting {
  return { key, value, origin: { kind: 'configure', text: reason } };
}

/** The words of a list that is separated by commas or spaces, each once. */
export function listOf(...texts: string[]): string[] {
  return [...new Set(texts.flatMap((text) => text.split(/[\s,]+/)).filter(Boolean))];
}
