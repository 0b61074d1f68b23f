import { fail, type Place } from '../../host/diagnostics.ts';
import { UNDECODABLE } from '../../host/text.ts';

const KEYWORDS = new Map(
  (
    [
      'true',
      'false',
      'if',
      'elif',
      'else',
      'endif',
      'and',
      'or',
      'not',
      'in',
      'foreach',
      'endforeach',
      'break',
      'continue',
    ] as const
  ).map((word): [string, string] => [word, word]),
);
const BEFORE_EQUALS: Readonly<Record<string, string>> = { '+': '+=', '=': '==', '<': '<=', '>': '>=', '!': '!=' };
const LOWER_A = 0x61;
const LOWER_Z = 0x7a;
const NUMBER = /0[bB][01]+|0[oO][0-7]+|0[xX][0-9a-fA-F]+|0|[1-9]\d*/y;
const NAME = /[A-Za-z_]\w*/y;
const BLANKS = /(?:[ \t]+|#[^\n]*)*/y;
const CONTINUATION = /\\[ \t]*(?:#[^\n]*)?\n/y;
/** Nearly every string: one line, with nothing to decode or refuse. */
const PLAIN_STRING = /'(?!'')[ -&(-[\]-~]*'/y;
const QUOTE_OR_ESCAPE = /['\\]/g;
const ESCAPE = /\\(?:U[0-9a-fA-F]{8}|u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|[0-7]{1,3}|N\{[^}]+\}|[\\'abfnrtv])/g;
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  "'": "'",
  '\\': '\\',
};

/**
 * The same text with `\x80` for each character beyond Latin-1. A single one, even in a comment, would make V8 keep
 * every name and flag of the file in two bytes a character, and all that is built from them.
 */
function narrowed(source: string): string {
  const replaced = source.replace(/[\u0100-\uffff]/g, '\x80');
  return replaced === source ? source : Buffer.from(replaced, 'latin1').toString('latin1');
}

/** Reads one token at a time. A token's `kind` is `name`, `number`, `string`, `format`, `newline`, `end`, or its own text. */
export class Lexer {
  kind = '';
  /** A name, the digits of a number, or the content of a string. */
  text = '';
  multiline = false;
  line = 1;
  column = 1;
  /** Where the token before this one ended. */
  previousLine = 1;
  previousColumn = 1;

  readonly file: string;
  readonly #original: string;
  readonly #source: string;
  #offset = 0;
  #offsetLine = 1;
  #lineStart = 0;
  /** Inside brackets, a line break is a blank. */
  #brackets = 0;

  constructor(source: string, file: string) {
    this.#original = source;
    this.#source = narrowed(source);
    this.file = file;
    this.advance();
  }

  /** The place of the current token. */
  place(): Place {
    const { file, line, column } = this;
    const endColumn = this.#offsetLine === line ? this.#offset - this.#lineStart + 1 : column;
    return { file, line, column, endLine: line, endColumn: Math.max(endColumn, column + 1) };
  }

  advance(): void {
    const source = this.#source;
    let offset = this.#offset;
    this.previousLine = this.#offsetLine;
    this.previousColumn = offset - this.#lineStart + 1;
    for (;;) {
      let char = source[offset];
      if (char === ' ') char = source[++offset];
      if (char === ' ' || char === '#' || char === '\t') {
        BLANKS.lastIndex = offset;
        BLANKS.test(source);
        offset = BLANKS.lastIndex;
        char = source[offset];
      }
      this.line = this.#offsetLine;
      this.column = offset - this.#lineStart + 1;
      this.#offset = offset;
      if (char === '\n') this.#offset++;
      else if (char !== '\\' || !this.#skip(CONTINUATION)) {
        this.kind = char === undefined ? 'end' : this.#read(char);
        return;
      }
      offset = this.#offset;
      this.#offsetLine++;
      this.#lineStart = offset;
      if (char === '\n' && this.#brackets <= 0) {
        this.kind = 'newline';
        return;
      }
    }
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    if (!pattern.test(this.#source)) return false;
    this.#offset = pattern.lastIndex;
    return true;
  }

  #read(char: string): string {
    // Most tokens are names, which need not pass all the cases.
    const code = char.charCodeAt(0);
    if (code >= LOWER_A && code <= LOWER_Z) return this.#readWord(char);
    switch (char) {
      case "'":
        this.#readString();
        return 'string';
      case '(':
      case '[':
      case '{':
        this.#brackets++;
        break;
      case ')':
      case ']':
      case '}':
        this.#brackets--;
        break;
      case ',':
      case '.':
      case ':':
      case '?':
      case '-':
      case '*':
      case '/':
      case '%':
        break;
      case '+':
      case '=':
      case '<':
      case '>':
      case '!':
        if (this.#source[this.#offset + 1] === '=') {
          this.#offset += 2;
          return BEFORE_EQUALS[char] as string;
        }
        if (char === '!') this.#refuse();
        break;
      default:
        return this.#readWord(char);
    }
    this.#offset++;
    return char;
  }

  #readWord(char: string): string {
    const start = this.#offset;
    if (char === 'f' && this.#source[start + 1] === "'") {
      this.#offset++;
      this.#readString();
      return 'format';
    }
    const isName = this.#skip(NAME);
    if (!isName && !this.#skip(NUMBER)) this.#refuse();
    this.text = this.#source.slice(start, this.#offset);
    if (!isName) return 'number';
    return KEYWORDS.get(this.text) ?? 'name';
  }

  #refuse(): never {
    const char = this.#original[this.#offset];
    const place = this.place();
    if (char === '"') fail('strings take single quotes', { place, remedy: `Write 'text', not "text".` });
    if (char === '!') fail('there is no operator !', { place, remedy: 'Write not.' });
    if (char === UNDECODABLE) fail('this byte is not UTF-8', { place, remedy: 'Save the file as UTF-8.' });
    const code = (this.#original.codePointAt(this.#offset) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    fail(`unexpected character ${JSON.stringify(char)} (U+${code})`, {
      place,
      remedy: 'Remove it, or put it in a string.',
    });
  }

  #readString(): void {
    const source = this.#source;
    const quote = this.#offset;
    if (this.#skip(PLAIN_STRING)) {
      this.multiline = false;
      this.text = source.slice(quote + 1, this.#offset - 1);
      return;
    }
    this.multiline = source.startsWith("'''", this.#offset);
    const start = this.#offset + (this.multiline ? 3 : 1);
    const end = this.multiline ? source.indexOf("'''", start) : this.#closingQuote(start);
    if (end < 0) fail('this string never ends', { place: this.place(), remedy: 'Add the closing quote.' });
    const narrow = source.slice(start, end);
    const raw = narrow.includes('\x80') ? this.#original.slice(start, end) : narrow;
    if (raw.includes(UNDECODABLE)) {
      fail('this string is not UTF-8, so its characters are unknown', {
        place: this.place(),
        remedy: 'Save the file as UTF-8.',
      });
    }
    this.text =
      this.multiline || !raw.includes('\\') ? raw : raw.replace(ESCAPE, (sequence) => this.#unescape(sequence));
    for (let at = raw.indexOf('\n'); at >= 0; at = raw.indexOf('\n', at + 1)) {
      this.#offsetLine++;
      this.#lineStart = start + at + 1;
    }
    this.#offset = end + (this.multiline ? 3 : 1);
  }

  #closingQuote(start: number): number {
    for (QUOTE_OR_ESCAPE.lastIndex = start; QUOTE_OR_ESCAPE.test(this.#source); QUOTE_OR_ESCAPE.lastIndex++) {
      const at = QUOTE_OR_ESCAPE.lastIndex - 1;
      if (this.#source[at] === "'") return at;
    }
    return -1;
  }

  #unescape(sequence: string): string {
    const letter = sequence.charAt(1);
    const simple = SIMPLE_ESCAPES[letter];
    if (simple) return simple;
    const place = this.place();
    if (letter === 'N')
      fail(`${sequence}: characters by name are not supported`, {
        place,
        remedy: 'Write the character itself, or \\uXXXX.',
      });
    const code = 'Uux'.includes(letter)
      ? Number.parseInt(sequence.slice(2), 16)
      : Number.parseInt(sequence.slice(1), 8);
    if (code > 0x10ffff) fail(`${sequence} is not a Unicode character`, { place });
    return String.fromCodePoint(code);
  }
}
