/** Reading a command line by the table. */
import { escapeRegExp } from '../../host/text.ts';
import {
  DRIVER_FLAGS,
  type FlagRule,
  LINKER_FLAGS,
  type Limit,
  ONE_LIBRARY_FAMILIES,
  OPERANDS,
  PREPROCESSOR_FLAGS,
  UNKNOWN_FLAG,
} from './table.ts';

export interface Flag extends Pick<FlagRule, 'step' | 'choosesToolchain'> {
  /** One word, or a flag and its value. */
  readonly words: readonly string[];
  /** The files and folders that it names. */
  readonly paths: readonly string[];
  readonly limits: readonly Limit[];
}

const patterns = new Map<string, RegExp>();

/** `list` is written as in the table. With `asPrefix`, the word may go on, and the rest is captured. */
function match(list: string, word: string, asPrefix = false): RegExpExecArray | null {
  let pattern = patterns.get(list + asPrefix);
  if (!pattern) {
    const alternatives = list
      .trim()
      .split(/\s+/)
      .map((flag) => flag.split('*').map(escapeRegExp).join('.*'));
    pattern = new RegExp(`^(?:${alternatives.join('|')})${asPrefix ? '(.*)' : ''}$`, 's');
    patterns.set(list + asPrefix, pattern);
  }
  return pattern.exec(word);
}

export const isListed = (list: string, word: string): boolean => match(list, word) !== null;

const unknown = (word: string): Flag => ({ words: [word], step: 'both', paths: [], limits: [UNKNOWN_FLAG] });

function flagOf({ step, choosesToolchain, limit }: FlagRule, words: string[], path?: string): Flag {
  return { words, step, choosesToolchain, paths: path === undefined ? [] : [path], limits: limit ? [limit] : [] };
}

function readFlag(rules: readonly FlagRule[], word: string, next: string | undefined): Flag {
  for (const rule of rules) {
    const found = match(rule.flags, word, rule.value !== undefined);
    if (!found) continue;
    if (rule.value === undefined) return flagOf(rule, [word]);
    const joined = found[1] ?? '';
    const value = joined === '' ? next : joined.replace(/^=/, '');
    if (value === undefined || (joined === '' && /^[-=$]/.test(value))) break;
    return flagOf(rule, joined === '' ? [word, value] : [word], rule.value === 'path' ? value : undefined);
  }
  return unknown(word);
}

function readEach(words: readonly string[], read: (word: string, next: string | undefined) => Flag): Flag[] {
  const flags: Flag[] = [];
  for (let index = 0; index < words.length; ) {
    const flag = read(words[index] ?? '', words[index + 1]);
    flags.push(flag);
    index += flag.words.length;
  }
  return flags;
}

/** A word such as `-Wl,-z,now,--as-needed`, which holds flags for another tool. */
function readPassedOn(word: string, rules: readonly FlagRule[], step: Flag['step']): Flag {
  const pieces = word.replaceAll(',-z,', ',-z').split(',').slice(1);
  const inner = readEach(pieces, (piece, next) => readFlag(rules, piece, next));
  return {
    words: [word],
    step,
    paths: inner.flatMap(({ paths }) => paths),
    limits: inner.flatMap(({ limits }) => limits),
  };
}

function readWord(word: string, next: string | undefined): Flag {
  if (word.startsWith('-Wl,')) return readPassedOn(word, LINKER_FLAGS, 'link');
  if (word.startsWith('-Wp,')) return readPassedOn(word, PREPROCESSOR_FLAGS, 'compile');
  if (/^[-@]/.test(word)) return readFlag(DRIVER_FLAGS, word, next);
  return { ...readFlag(OPERANDS, word, undefined), paths: [word] };
}

/** Hundreds of checks repeat the same few words. */
const singleWords = new Map<string, Flag>();

export function readFlags(args: readonly string[]): Flag[] {
  return readEach(args, (word, next) => {
    const known = singleWords.get(word);
    if (known) return known;
    const flag = readWord(word, next);
    // An unknown word may be a flag that only lacks its value.
    if (flag.words.length === 1 && !flag.limits.includes(UNKNOWN_FLAG)) singleWords.set(word, flag);
    return flag;
  });
}

export function wordsOf(flags: readonly Flag[]): string[] {
  // Several times as fast as flatMap, and every check comes here more than once.
  const all: string[] = [];
  for (const { words } of flags) for (const word of words) all.push(word);
  return all;
}

/** The flags that make the driver use other programs or built-in folders, in this step or before it. */
export function toolchainFlags(flags: readonly Flag[], step: 'compile' | 'link', cpuFamily = 'unknown'): string[] {
  const chooses = ({ choosesToolchain }: Flag): boolean =>
    choosesToolchain === 'by-processor' ? !ONE_LIBRARY_FAMILIES.includes(cpuFamily) : choosesToolchain === 'always';
  return wordsOf(flags.filter((flag) => chooses(flag) && (step === 'link' || flag.step !== 'link')));
}
