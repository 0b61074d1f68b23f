/** `echo` and `printf`, as in dash. */
import { bytesOfText } from '../bytes.ts';
import type { Call, Result } from '../types.ts';
import { characterOfByte, joinBytes, splitBytes } from './locale.ts';
import { decline, declining } from './signature.ts';

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const ECHO_ESCAPE = /\\(?:(0?[0-7]{1,3})|(.))/gs;
const FORMAT_ESCAPE = /\\(?:([0-7]{1,3})|(.))/gs;

function unescaped(whole: string, octal: string | undefined, letter = ''): string {
  return octal === undefined ? (ESCAPES[letter] ?? whole) : characterOfByte(Number.parseInt(octal, 8) & 0xff);
}

/** `\c` ends all output. */
function echoed(word: string): { readonly text: string; readonly stops: boolean } {
  const stop = [...word.matchAll(ECHO_ESCAPE)].find(([whole]) => whole === '\\c');
  return { text: joinBytes(word.slice(0, stop?.index).replace(ECHO_ESCAPE, unescaped)), stops: stop !== undefined };
}

export function echo({ words }: Call): Result {
  const end = words[1] === '-n' ? '' : '\n';
  const line = words.slice(end ? 1 : 2).join(' ');
  if (!line.includes('\\')) return { status: 0, stdout: line + end };
  const { text, stops } = echoed(line);
  return { status: 0, stdout: stops ? text : text + end };
}

interface Directive {
  readonly source: string;
  readonly flags: string;
  readonly width: string;
  readonly precision: string | undefined;
  readonly letter: string;
}

const DIRECTIVE = /%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(.?)/gs;
const formats = new Map<string, readonly (string | Directive)[]>();

function parseFormat(format: string): (string | Directive)[] {
  const pieces: (string | Directive)[] = [];
  let at = 0;
  const addTextUpTo = (end: number): void => {
    if (end > at) pieces.push(joinBytes(format.slice(at, end).replace(FORMAT_ESCAPE, unescaped)));
  };
  for (const match of format.matchAll(DIRECTIVE)) {
    const [source, flags = '', width = '', precision, letter = ''] = match;
    addTextUpTo(match.index);
    pieces.push(source === '%%' ? '%' : { source, flags, width, precision, letter });
    at = match.index + source.length;
  }
  addTextUpTo(format.length);
  return pieces;
}

const NUMBER_START = /^[ \t-\r]*([-+]?)(0x[\da-f]+|0[0-7]*|\d+)/i;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };

function formatInteger(value: bigint, { flags, letter }: Directive, width: number, precision: number): string {
  let digits = (value < 0n ? -value : value).toString(RADIXES[letter]);
  if (precision === 0 && value === 0n) digits = '';
  digits = digits.padStart(precision, '0');
  let prefix = '';
  if (value < 0n) prefix = '-';
  else if ('di'.includes(letter)) prefix = ['+', ' '].find((sign) => flags.includes(sign)) ?? '';
  else if (flags.includes('#') && letter === 'o' && !digits.startsWith('0')) prefix = '0';
  else if (flags.includes('#') && 'xX'.includes(letter) && value !== 0n) prefix = '0x';
  if (flags.includes('0') && !flags.includes('-') && precision < 0)
    digits = digits.padStart(width - prefix.length, '0');
  return letter === 'X' ? (prefix + digits).toUpperCase() : prefix + digits;
}

class Printer {
  status = 0;
  stdout = '';
  stderr = '';
  #stopped = false;
  #next = 0;
  readonly #values: readonly string[];

  constructor(values: readonly string[]) {
    this.#values = values;
  }

  /** The format is used again while it takes values and some are left. */
  print(pieces: readonly (string | Directive)[]): void {
    do {
      for (const piece of pieces) {
        this.stdout += typeof piece === 'string' ? piece : this.#convert(piece);
        if (this.#stopped) return;
      }
    } while (this.#next > 0 && this.#next < this.#values.length);
  }

  #take(): string {
    return this.#values[this.#next++] ?? '';
  }

  #complain(message: string, status: number): void {
    this.stderr += `printf: ${message}\n`;
    this.status = status;
  }

  #integer(signed: boolean): bigint {
    const word = this.#take();
    if (word.startsWith("'") || word.startsWith('"')) return BigInt(bytesOfText(word)[1] ?? 0);
    const [read = '', sign, digits = '0'] = NUMBER_START.exec(word) ?? [];
    if (read !== word) this.#complain(`${word}: ${read ? 'not completely converted' : 'expected numeric value'}`, 1);
    const size = BigInt(digits.replace(/^0(?=\d)/, '0o'));
    if (size >= 2n ** (signed ? 63n : 64n)) decline();
    const value = sign === '-' ? -size : size;
    return signed ? value : BigInt.asUintN(64, value);
  }

  #size(written: string): number {
    const size = Number(written === '*' ? this.#integer(true) : written);
    return Math.abs(size) > 1e6 ? decline() : size;
  }

  #convert(directive: Directive): string {
    const { source, flags, letter } = directive;
    if (source === '%s') return this.#take();
    const width = this.#size(directive.width);
    const precision = directive.precision === undefined ? -1 : this.#size(directive.precision);
    let bytes: string;
    if (letter in RADIXES) {
      bytes = formatInteger(this.#integer('di'.includes(letter)), directive, width, precision);
    } else if (letter === 'c') {
      bytes = splitBytes(this.#take())[0] ?? '\0';
    } else if (letter === 's' || letter === 'b') {
      const { text, stops } = letter === 'b' ? echoed(this.#take()) : { text: this.#take(), stops: false };
      this.#stopped = stops;
      bytes = splitBytes(text).slice(0, precision < 0 ? undefined : precision);
    } else {
      if (/[aefg]/i.test(letter)) decline();
      this.#complain(letter ? `${source}: invalid directive` : 'missing format character', 2);
      this.#stopped = true;
      return '';
    }
    return joinBytes(flags.includes('-') || width < 0 ? bytes.padEnd(Math.abs(width)) : bytes.padStart(width));
  }
}

export const printf = declining(({ words }) => {
  const first = words[1] ?? '';
  if (first.startsWith('-') && first !== '-' && first !== '--') {
    return { status: 2, stderr: `printf: Illegal option ${first.slice(0, 2)}\n` };
  }
  const start = first === '--' ? 2 : 1;
  const format = words[start];
  if (format === undefined) return { status: 2, stderr: 'printf: usage: printf format [arg ...]\n' };
  const pieces = formats.get(format) ?? parseFormat(format);
  formats.set(format, pieces);
  const printer = new Printer(words.slice(start + 1));
  printer.print(pieces);
  return { status: printer.status, stdout: printer.stdout, stderr: printer.stderr };
});
