/** `read` and `getopts`. */
import { DEFAULT_SEPARATORS } from '../expansion/fields.ts';
import { isName } from '../expansion/parameters.ts';
import { standardInput } from '../open-files.ts';
import { FIRST_OPTION } from '../shell.ts';
import { ShellError } from '../source.ts';
import type { Invocation } from './index.ts';
import { failure, readOptions } from './options.ts';

interface Character {
  readonly text: string;
  readonly escaped: boolean;
}

function takeLine(input: { text: string }, raw: boolean): { characters: Character[]; ended: boolean } {
  const [line = '', newline] = (raw ? /^[^\n]*(\n)?/ : /^(?:[^\\\n]+|\\.?)*(\n)?/s).exec(input.text) ?? [];
  input.text = input.text.slice(line.length);
  const tokens = (newline ? line.slice(0, -1) : line).match(raw ? /./gsu : /\\.?|./gsu) ?? [];
  const characters = tokens
    .filter((token) => token !== '\0' && (raw || (token !== '\\\n' && token !== '\\')))
    .map((token) => {
      const escaped = !raw && token.startsWith('\\');
      return { text: escaped ? token.slice(1) : token, escaped };
    });
  return { characters, ended: newline !== undefined };
}

/** The last value takes the rest of the line. */
function splitLine(characters: readonly Character[], separators: string, count: number): string[] {
  const separates = (at: number): boolean => {
    const character = characters[at];
    return character !== undefined && !character.escaped && separators.includes(character.text);
  };
  const isBlank = (at: number): boolean => separates(at) && DEFAULT_SEPARATORS.includes(characters[at]?.text ?? '');
  const slice = (from: number, to: number): string =>
    characters.slice(from, to).reduce((all, { text }) => all + text, '');
  let [at, end] = [0, characters.length];
  while (end > 0 && isBlank(end - 1)) end--;
  while (isBlank(at)) at++;
  const values: string[] = [];
  while (values.length < count && at < end) {
    const start = at;
    while (at < end && !separates(at)) at++;
    const stop = at;
    while (isBlank(at)) at++;
    if (separates(at)) at++;
    while (isBlank(at)) at++;
    values.push(slice(start, values.length === count - 1 && at < end ? end : stop));
  }
  return values;
}

/** The prompt of `-p` is shown only on a terminal. */
function withoutPrompt(invocation: Invocation): Invocation {
  const at = invocation.args.findIndex(({ value }) => value === '-p');
  return at < 0 ? invocation : { ...invocation, args: invocation.args.toSpliced(at, 2) };
}

export function read(invocation: Invocation): number {
  const { shell } = invocation;
  const { letters, operands, fault } = readOptions(withoutPrompt(invocation), 'r');
  if (fault || operands.length === 0) return failure(invocation, fault ?? 'read: arg count');
  const input = standardInput(shell) ?? { text: '', causes: [] };
  const { characters, ended } = takeLine(input, letters !== '');
  const values = splitLine(characters, shell.valueOf('IFS') ?? DEFAULT_SEPARATORS, operands.length);
  for (const [index, { value: name }] of operands.entries()) {
    if (!isName(name)) return failure(invocation, `read: ${name}: bad variable name`);
    shell.assign(name, values[index] ?? '', input.causes);
  }
  return ended ? 0 : 1;
}

export function getopts(invocation: Invocation): number {
  const { shell, args } = invocation;
  const [known, name] = args.map(({ value }) => value);
  if (known === undefined || name === undefined)
    return failure(invocation, 'getopts: Usage: getopts optstring var [arg...]');
  const words = args.length > 2 ? args.slice(2) : shell.state.parameters;
  if (!isName(name)) throw new ShellError(`${name}: bad variable name`);
  // Within a group of letters, OPTIND already names the word after it.
  let { word: next, offset } = shell.state.nextOption.word > words.length + 1 ? FIRST_OPTION : shell.state.nextOption;
  const { value: word = '', causes = [] } = words[offset > 0 ? next - 2 : next - 1] ?? {};
  const report = (letter: string, argument: string | undefined, status = 0): number => {
    shell.assign(name, letter, causes);
    if (argument !== undefined) shell.assign('OPTARG', argument, causes);
    else if (status === 0) shell.variables.set('OPTARG', undefined);
    shell.assign('OPTIND', String(next));
    shell.state.nextOption = { word: next, offset: offset < word.length ? offset : 0 };
    return status;
  };
  if (offset === 0) {
    if (/^-./.test(word)) next++;
    if (!/^-./.test(word) || word === '--') return report('?', undefined, 1);
    offset = 1;
  }
  const letter = word.charAt(offset++);
  const isQuiet = known.startsWith(':');
  if (letter === ':' || !known.includes(letter)) {
    if (!isQuiet) shell.write(2, `Illegal option -${letter}\n`);
    return report('?', isQuiet ? letter : undefined);
  }
  if (!known.includes(`${letter}:`)) return report(letter, '');
  const joined = word.slice(offset);
  offset = 0;
  const argument = joined || words[next - 1]?.value;
  if (argument !== undefined) {
    if (!joined) next++;
    return report(letter, argument);
  }
  if (isQuiet) return report(':', letter);
  shell.write(2, `No arg for -${letter} option\n`);
  return report('?', undefined);
}
