/** The utilities that pass on a part of their input, or a measure of it. */
import type { Call, Result } from '../types.ts';
import { isAscii, joinBytes, splitBytes } from './locale.ts';
import { filterInputs, linesOf, NO_SUCH_FILE, quoted, readInputs, textOfLines } from './operands.ts';
import { type CommandLine, decline, MANY, type Signature, utility } from './signature.ts';

export const cat = utility({ flags: 'u' }, ({ operands }, call) => filterInputs(call, operands, (text) => text));

const HEAD_OR_TAIL: Signature = { values: 'nc', number: 'n', long: { lines: 'n', bytes: 'c' }, operands: [0, 1] };

/** Cuts the input in two, between lines or with -c between bytes. `where` is given their number. */
function divide(line: CommandLine, call: Call, where: (units: number) => number): readonly [string, string] | Result {
  const [{ name, text } = decline()] = readInputs(call, line.operands);
  if (text === undefined) {
    return { status: 1, stderr: `${call.words[0]}: cannot open ${quoted(name)} for reading: ${NO_SUCH_FILE}\n` };
  }
  const units = line.oneOf('nc') === 'c' ? splitBytes(text).split('') : (text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  const at = Math.max(where(units.length), 0);
  return [joinBytes(units.slice(0, at).join('')), joinBytes(units.slice(at).join(''))];
}

function signedCount(line: CommandLine): { readonly sign: string; readonly count: number } {
  const [, sign = '', digits] = /^([-+]?)(\d{1,9})$/.exec(line.value('n') ?? line.value('c') ?? '10') ?? decline();
  return { sign, count: Number(digits) };
}

export const head = utility(HEAD_OR_TAIL, (line, call) => {
  const { sign, count } = signedCount(line);
  const parts = divide(line, call, (units) => (sign === '-' ? units - count : count));
  if ('status' in parts) return parts;
  // From a pipe it reads whole blocks, unless it knows how many bytes it wants.
  const readsNoMore = call.inputIsFile || (sign !== '-' && (line.has('c') || count === 0));
  return { status: 0, stdout: parts[0], unread: readsNoMore ? parts[1] : '' };
});

export const tail = utility(HEAD_OR_TAIL, (line, call) => {
  const { sign, count } = signedCount(line);
  // `tail +2` is an old spelling of an option, and for no lines at all nothing is opened.
  if (line.operands[0]?.startsWith('+') || (count === 0 && sign !== '+')) decline();
  const parts = divide(line, call, (units) => (sign === '+' ? count - 1 : units - count));
  return 'status' in parts ? parts : { status: 0, stdout: parts[1] };
});

/** Reads a list such as `1,3-5,7-` into a test of an index. */
function selection(list: string): (item: string, index: number) => boolean {
  const ranges = list.split(',').map((range) => {
    const [, first = '', last = first] = /^(?=.*\d)(\d{0,9})(?:-(\d{0,9}))?$/.exec(range) ?? decline();
    const bounds = { from: Number(first || 1), to: Number(last || MANY) };
    return bounds.from >= 1 && bounds.from <= bounds.to ? bounds : decline();
  });
  return (_, index) => ranges.some(({ from, to }) => from <= index + 1 && index < to);
}

const CUT: Signature = { flags: 's', values: 'bcdf', long: { delimiter: 'd', fields: 'f' } };

export const cut = utility(CUT, (line, call) => {
  const unit = line.oneOf('bcf') ?? decline();
  const isSelected = selection(line.value(unit) ?? '');
  const delimiter = line.value('d') ?? '\t';
  if (delimiter.length !== 1 || delimiter === '\n' || !isAscii(delimiter)) decline();
  if (unit !== 'f' && line.has('ds')) decline();
  const cutLine = (text: string): string[] => {
    // Whether -c counts bytes or characters depends on the distribution.
    if (unit === 'c' && !isAscii(text)) decline();
    if (unit !== 'f') return [joinBytes(splitBytes(text).split('').filter(isSelected).join(''))];
    if (text.includes(delimiter)) return [text.split(delimiter).filter(isSelected).join(delimiter)];
    return line.has('s') ? [] : [text];
  };
  return filterInputs(call, line.operands, (text) => textOfLines(linesOf(text).flatMap(cutLine)));
});

function foldLine(text: string, width: number, atSpaces: boolean): string {
  let folded = '';
  let rest = text;
  while (rest.length > width) {
    const end = (atSpaces && rest.lastIndexOf(' ', width - 1) + 1) || width;
    folded += `${rest.slice(0, end)}\n`;
    rest = rest.slice(end);
  }
  return folded + rest;
}

export const fold = utility({ flags: 's', values: 'w', number: 'w' }, (line, call) => {
  const width = (line.count('w') ?? 80) || decline();
  return filterInputs(call, line.operands, (text) => {
    // Only characters that are one column wide.
    if (!isAscii(text) || /[\t\r\b]/.test(text)) decline();
    return text.replace(/[^\n]+/g, (each) => foldLine(each, width, line.has('s')));
  });
});

function countWords(text: string): number {
  // Versions differ on whether what is not printable makes a word.
  if (/[^\t-\r -~\udc00-\udc7f]/u.test(text)) decline();
  return text.match(/[^\t-\r ]+/g)?.length ?? 0;
}

/** Only one count of one input, which is the form that has no padding. */
export const wc = utility({ flags: 'clw', operands: [0, 1] }, (line, call) => {
  const unit = line.oneOf('clw') ?? decline();
  if (line.operands[0]?.includes('\n')) decline();
  const count = (text: string): number => {
    if (unit === 'w') return countWords(text);
    return unit === 'l' ? text.split('\n').length - 1 : splitBytes(text).length;
  };
  return filterInputs(call, line.operands, (text) => `${[count(text), ...line.operands].join(' ')}\n`);
});

/** The whole file is searched even without -a, as binutils has done by default since 2.26. */
export const strings = utility({ flags: 'a', values: 'n', number: 'n', long: { all: 'a' } }, (line, call) => {
  const printable = new RegExp(`[\\t -~\\udc00-\\udc7f]{${(line.count('n') ?? 4) || decline()},}`, 'gu');
  if (line.operands.some((name) => name === '-' || name.startsWith('@'))) decline();
  const found = readInputs(call, line.operands).flatMap(({ text = decline() }) => text.match(printable) ?? []);
  return { status: 0, stdout: textOfLines(found) };
});
