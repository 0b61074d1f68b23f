/** Reading the messages of compilers and linkers, which are in English and without colours. */
import type { Language } from '../types.ts';

export function missingHeader(messages: string): string | undefined {
  const match = /fatal error: (?:'(.+)' file not found|(.+): No such file or directory)/.exec(messages);
  return match?.[1] ?? match?.[2];
}

const UNFOUND_FILE = [
  /(?:cannot find|unable to find library|library not found:?(?: for)?) '?(?:-l)?(:?[^\s:']+)/g,
  /cannot open ([^\s:']+): No such file/g,
];

/** The start files and libraries (without `-l`) that a linker says it did not find. */
export const unfoundFiles = (messages: string): string[] =>
  UNFOUND_FILE.flatMap((pattern) => [...messages.matchAll(pattern)].map(([, name = '']) => name));

export function undefinedSymbols(messages: string): string[] {
  const pattern = /undefined reference to [`'](.+)'$|undefined symbol: (.+)$|^ +"_(.+)", referenced from/gm;
  return [...new Set([...messages.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? match[3] ?? ''))].sort();
}

const LINES_ABOUT_UNDEFINED = [
  /^\S+: probe\.o: in function `[\w.]+':$/,
  /^(?:\S+: )?[^\s(]+: undefined reference to `\w+'$/,
  /^(?:\S+: )?[^\s(]*\(\.[\w.]+\+0x\w+\): (?:undefined reference to `\w+'$|warning: )/,
  /^collect2: error: ld returned 1 exit status$/,
  /^\S+: error: linker command failed with exit code 1 /,
];

/** Whether each line from GNU ld is about an undefined symbol in a test program's own object, or is a symbol's warning. */
export const saysOnlyUndefined = (messages: string): boolean =>
  undefinedSymbols(messages).length > 0 &&
  messages
    .split('\n')
    .every((line) => !/\.(?:a|so)\b/.test(line) && LINES_ABOUT_UNDEFINED.some((form) => form.test(line)));

/** The wording of a failed link, whichever linker and however many programs were linked together. */
export const describeUndefined = (symbols: readonly string[]): string =>
  symbols.map((symbol) => `undefined reference to '${symbol}'`).join('\n');

interface CompileError {
  /** Empty for an error of the driver or linker. */
  readonly file: string;
  readonly text: string;
}

export function compileErrors(messages: string): CompileError[] {
  return [...messages.matchAll(/^(?:(.+?):\d+(?::\d+)?: |.*?: )?((?:fatal )?error: .*)$/gm)].map((match) => ({
    file: match[1] ?? '',
    text: match[2] ?? '',
  }));
}

/** The first error, without its place in a generated program, and without hints that depend on what else it held. */
export function gist(messages: string): string {
  return compileErrors(messages)[0]?.text.replace(/; did you mean .*/, '') ?? messages;
}

/** The first thing that the compiler held against a flag. */
export const flagComplaint = (messages: string): string => gist(messages).split('\n')[0] ?? '';

/** GCC only warns about a flag of another language. */
export function foreignFlagWarnings(language: Language, messages: string): string[] {
  const other = language === 'c' || language === 'objc' ? 'C++/ObjC++' : 'C/ObjC';
  return messages.split('\n').filter((line) => line.includes(`is valid for ${other}`));
}

/** The same words, whichever linker and however many libraries it was given. */
export function absenceOf(library: string, messages: string): string | undefined {
  return unfoundFiles(messages).includes(library.replace(/^-l/, '')) ? `the linker cannot find ${library}` : undefined;
}
