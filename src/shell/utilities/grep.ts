/** `grep`, `egrep` and `fgrep`. */
import type { Call, Result, Utility } from '../types.ts';
import { charactersAreBytes, hasStrayBytes, inLocale, isAscii } from './locale.ts';
import { linesOf, NO_SUCH_FILE, readInputs } from './operands.ts';
import { type Regex, type RegexOptions, regexFor, type Syntax } from './regex/index.ts';
import { type CommandLine, decline, MANY, type Signature, utility } from './signature.ts';

const SIGNATURE: Signature = {
  flags: 'EFGHacihlnoqsvwx',
  values: 'em',
  long: {
    count: 'c',
    'extended-regexp': 'E',
    'fixed-strings': 'F',
    'ignore-case': 'i',
    'invert-match': 'v',
    'only-matching': 'o',
    quiet: 'q',
    regexp: 'e',
    silent: 'q',
  },
};

const SYNTAXES: Readonly<Record<string, Syntax>> = { E: 'extended', F: 'fixed', G: 'basic' };

function regexOptions(line: CommandLine, implied: string | undefined): RegexOptions {
  const given = line.oneOf('EFG');
  if (given && implied && given !== implied) decline();
  const options = { syntax: SYNTAXES[given ?? implied ?? 'G'] ?? decline(), ignoresCase: line.has('i') };
  if (line.has('x')) return { ...options, spans: 'line' };
  return line.has('w') ? { ...options, spans: 'word' } : options;
}

/** What is printed of one selected line. */
function shownParts(line: CommandLine, regexes: readonly Regex[], text: string): string[] {
  if (!line.has('o')) return [text];
  const [regex] = regexes;
  if (!regex || regexes.length > 1 || line.has('vw')) decline();
  return Array.from(regex.findAll(text), ([matched]) => matched).filter((matched) => matched !== '');
}

/** Gives the lines or the count, without the name of the file. */
function searchLines(line: CommandLine, regexes: readonly Regex[], text: string): Result {
  const most = line.has('ql') ? 1 : (line.count('m') ?? MANY);
  const inverted = line.has('v');
  const shows = !line.has('qlc');
  let count = 0;
  let stdout = '';
  for (const [index, each] of linesOf(text).entries()) {
    if (regexes.some((regex) => regex.test(each)) === inverted) continue;
    const number = line.has('n') ? `${index + 1}:` : '';
    if (shows) for (const part of shownParts(line, regexes, each)) stdout += `${number}${part}\n`;
    if (++count >= most) break;
  }
  return { status: count > 0 ? 0 : 1, stdout: line.has('c') ? `${count}\n` : stdout };
}

function search(line: CommandLine, call: Call, patterns: string[], options: RegexOptions, text: string): Result {
  const isWord = (pattern: string): boolean =>
    pattern !== '' && isAscii(pattern) && (options.syntax === 'fixed' || !/[$(-+.?[\\^{|]/.test(pattern));
  const searchIn = ([localText = '', ...localPatterns]: readonly string[]): Result => {
    const regexes = localPatterns.map((pattern) => regexFor(call, pattern, options));
    return searchLines(line, regexes, localText);
  };
  // A plain word is in a text or not, whatever the locale, and whether or not the text is binary.
  const seeksWords = !line.has('ivwx') && patterns.every(isWord);
  if (seeksWords && !line.has('c')) {
    const found = patterns.some((pattern) => text.includes(pattern));
    if (!found || line.has('ql')) return { status: found ? 0 : 1 };
  }
  // A script may test one line against each of a hundred words, and none of them needs translating.
  const isOneLine = text.indexOf('\n') === text.length - 1 && text !== '' && !text.includes('\0');
  if (isOneLine && line.has('q') && !line.has('iwx') && patterns.every(isWord) && line.has('v')) {
    return { status: patterns.some((pattern) => text.includes(pattern)) ? 1 : 0 };
  }
  if (!line.has('a') && text.includes('\0')) decline();
  if (!seeksWords) return inLocale(call, [text, ...patterns], searchIn);
  const result = searchIn([text, ...patterns]);
  return !line.has('a') && hasStrayBytes(result.stdout ?? '') && !charactersAreBytes(call) ? decline() : result;
}

/** `implied` is the option that the program's name stands for. */
function grepWith(implied: string | undefined): Utility {
  return utility(SIGNATURE, (line, call) => {
    const names = [...line.operands];
    const patterns = (line.has('e') ? line.values('e').join('\n') : (names.shift() ?? decline())).split('\n');
    const options = regexOptions(line, implied);
    const showsNames = (line.oneOf('Hh') ?? (names.length > 1 ? 'H' : 'h')) === 'H';
    // These cases end before the input is read, or in the middle of it.
    if (line.count('m') === 0 || (line.has('v') && patterns.includes(''))) decline();
    if (line.has('m') && call.inputIsFile && (names.length === 0 || names.includes('-'))) decline();
    const inputs = readInputs(call, names);
    if (inputs.every(({ text }) => text === undefined)) search(line, call, patterns, options, '');
    let status = 1;
    let failed = false;
    let stdout = '';
    let stderr = '';
    for (const { name, text } of inputs) {
      if (text === undefined) {
        failed = true;
        if (!line.has('s')) stderr += `grep: ${name}: ${NO_SUCH_FILE}\n`;
        continue;
      }
      const found = search(line, call, patterns, options, text);
      const label = name === '-' ? '(standard input)' : name;
      if (found.status === 0 && line.has('q')) return { status: 0, stderr };
      if (found.status === 0) status = 0;
      if (found.status === 0 && line.has('l')) stdout += `${label}\n`;
      if (line.has('ql')) continue;
      for (const shown of linesOf(found.stdout ?? '')) stdout += showsNames ? `${label}:${shown}\n` : `${shown}\n`;
    }
    return { status: failed ? 2 : status, stdout, stderr };
  });
}

export const grep = grepWith(undefined);
export const egrep = grepWith('E');
export const fgrep = grepWith('F');
