/** Reading the words of a compiler command. */
import { basename } from '../../../host/paths.ts';
import { type Flag, readFlags } from '../../../probe/shortcuts/flags.ts';
import { UNKNOWN_FLAG } from '../../../probe/shortcuts/table.ts';
import { LAUNCHER } from '../../../probe/toolchain/toolchains.ts';
import type { Language } from '../../../probe/types.ts';

/** Finding out what a program is means running it, so only one that is named like a compiler is tried. */
const COMPILER_NAME = /(?:^|-)(?:(?:e?g|em|h)?cc|(?:e?g|c|em)\+\+|clang(?:\+\+)?)(?:[-\d][\w.+-]*)?(?:\.exe|\.sh)?$/i;

const LANGUAGES: Readonly<Record<string, Language>> = {
  c: 'c',
  S: 'c',
  cc: 'cpp',
  cpp: 'cpp',
  cxx: 'cpp',
  m: 'objc',
  mm: 'objcpp',
};

/** Flags that the table need not know, since they name no file and write none. */
const HARMLESS_FLAG = /^-(?:m|fno-)[\w.+=-]+$/;

export interface CompilerCommand {
  readonly mode: 'preprocess' | 'compile' | 'link';
  /** `-` is the standard input. Absent for a link of objects alone. */
  readonly source: string | undefined;
  readonly output: string | undefined;
  /** `-P` was given. */
  readonly omitsLineMarkers: boolean;
  /** The other words, by their side of the source. */
  readonly before: readonly Flag[];
  readonly after: readonly Flag[];
}

export const languageOf = (source: string): Language | undefined => LANGUAGES[/\.([a-zA-Z]+)$/.exec(source)?.[1] ?? ''];

/** How many words are launchers and the compiler's name. Undefined if the command is no compiler's. */
export function compilerWordCount(words: readonly string[]): number | undefined {
  const index = words.findIndex((word) => !LAUNCHER.test(basename(word)));
  return COMPILER_NAME.test(basename(words[index] ?? '')) ? index + 1 : undefined;
}

const isContained = ({ words: [word = ''], limits }: Flag): boolean =>
  !limits.includes(UNKNOWN_FLAG) || HARMLESS_FLAG.test(word);

/** Undefined unless it has at most one source and one output, and no word that could read or write anything unseen. */
export function readCompilerCommand(args: readonly string[]): CompilerCommand | undefined {
  const [before, after]: [Flag[], Flag[]] = [[], []];
  const switches = new Set<string>();
  let source: string | undefined;
  let output: string | undefined;
  const flags = readFlags(args);
  for (let flag = flags.shift(); flag; flag = flags.shift()) {
    const [word = ''] = flag.words;
    if (word === '-c' || word === '-E' || word === '-P') switches.add(word);
    else if (word === '-o' && output === undefined) {
      output = flags.shift()?.words[0];
      if (!output || /^[-@]/.test(output)) return undefined;
    } else if (source === undefined && (word === '-' || (!/^[-@]/.test(word) && languageOf(word)))) source = word;
    else if (isContained(flag)) (source === undefined ? before : after).push(flag);
    else return undefined;
  }
  const omitsLineMarkers = switches.has('-P');
  const rest = { source, output, omitsLineMarkers, before, after };
  if (switches.has('-E'))
    return source === undefined || switches.has('-c') ? undefined : { mode: 'preprocess', ...rest };
  if (omitsLineMarkers || output === undefined || source === '-') return undefined;
  if (!switches.has('-c')) return { mode: 'link', ...rest };
  return source === undefined ? undefined : { mode: 'compile', ...rest };
}
