/** Reads a sed script into a flat list of commands, in which blocks and labels have become jumps. */
import { bracketAt } from '../regex/brackets.ts';
import { Regex, type Syntax } from '../regex/index.ts';
import { decline } from '../signature.ts';

/** An empty regular expression stands for the last one used. */
export type Pattern = Regex | 'previous';
export type Address = Pattern | number | '$';

export interface Substitution {
  readonly pattern: Pattern;
  /** Texts, and the numbers of groups. */
  readonly replacement: readonly (string | number)[];
  readonly occurrence: number;
  readonly global: boolean;
  readonly prints: boolean;
}

export interface Command {
  readonly name: string;
  readonly from: Address | undefined;
  readonly to: Address | undefined;
  readonly negated: boolean;
  /** The text of `a`, `i` and `c`, a label, or the status of `q` and `Q`. */
  text: string;
  /** The index of the command at which a block ends or a branch lands. */
  target: number;
  substitution?: Substitution;
  characters?: ReadonlyMap<string, string>;
}

const CONTROLS: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };
const WITHOUT_ARGUMENT = 'dDgGhHnNpPx=';

export class Script {
  readonly commands: Command[] = [];
  readonly regexes: Regex[] = [];
  /** It has something that POSIXLY_CORRECT changes. */
  usesExtensions = false;
  readonly #source: string;
  readonly #syntax: Syntax;
  readonly #openBlocks: Command[] = [];
  #at = 0;

  constructor(source: string, syntax: Syntax) {
    this.#source = source;
    this.#syntax = syntax;
    if (source.startsWith('#n')) decline();
    for (this.#take(/[ \t\n;]*/y); this.#at < source.length; this.#take(/[ \t\n;]*/y)) {
      if (!this.#take(/#[^\n]*/y)) this.#command();
    }
    if (this.#openBlocks.length > 0) decline();
    for (const command of this.commands) {
      if ('btT'.includes(command.name)) command.target = this.#indexOfLabel(command.text);
    }
  }

  #indexOfLabel(label: string): number {
    if (label === '') return this.commands.length;
    const index = this.commands.findLastIndex(({ name, text }) => name === ':' && text === label);
    return index < 0 ? decline() : index;
  }

  /** Steps over what a sticky pattern matches here. */
  #take(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const taken = pattern.exec(this.#source)?.[0] ?? '';
    this.#at += taken.length;
    return taken;
  }

  #next(): string {
    return this.#source[this.#at++] ?? decline();
  }

  #command(): void {
    const from = this.#address();
    const to = from !== undefined && this.#take(/[ \t]*,[ \t]*/y) ? (this.#address() ?? decline()) : undefined;
    const negated = this.#take(/[ \t]*!?[ \t]*/y).includes('!');
    const name = this.#next();
    const command: Command = { name, from, to, negated, text: '', target: 0 };
    if ((':}'.includes(name) && (from !== undefined || negated)) || ('qQ'.includes(name) && to !== undefined))
      decline();
    if ('aicNQT'.includes(name)) this.usesExtensions = true;
    this.commands.push(command);
    if (name === '{') this.#openBlocks.push(command);
    else if ('aic'.includes(name)) command.text = this.#text();
    else this.#argument(command);
  }

  #argument(command: Command): void {
    const { name } = command;
    if (name === '}') (this.#openBlocks.pop() ?? decline()).target = this.commands.length;
    else if (name === 's') command.substitution = this.#substitution();
    else if (name === 'y') command.characters = this.#characters();
    else if ('qQ'.includes(name)) command.text = this.#take(/[ \t]*\d{0,2}/y).trim();
    else if (':btT'.includes(name)) command.text = this.#take(/[ \t]*[\w.-]*/y).trim();
    else if (!WITHOUT_ARGUMENT.includes(name)) decline();
    this.#take(/[ \t]*/y);
    const enders = name === ':' ? ';\n' : ';\n}#';
    if (!enders.includes(this.#source.charAt(this.#at)) || (name === ':' && command.text === '')) decline();
  }

  #address(): Address | undefined {
    const digits = this.#take(/\d+/y);
    if (digits) return Number(digits) || decline();
    if (this.#take(/\$/y)) return '$';
    const opening = this.#take(/\/|\\[^\\\n]/y);
    return opening ? this.#pattern(this.#regexUpTo(opening.slice(-1)), this.#take(/I/y) !== '') : undefined;
  }

  #pattern(source: string, ignoresCase: boolean): Pattern {
    if (source === '') return ignoresCase ? decline() : 'previous';
    const regex = new Regex(source, { syntax: this.#syntax, ignoresCase });
    this.regexes.push(regex);
    return regex;
  }

  #delimiter(): string {
    return this.#take(/[^\w\\\n&\x80-\udbff\udc80-\uffff]|_/y) || decline();
  }

  /** In brackets the delimiter is an ordinary character. */
  #regexUpTo(delimiter: string): string {
    let source = '';
    for (let next = this.#next(); next !== delimiter; next = this.#next()) {
      if (next === '[') {
        next = bracketAt(this.#source, this.#at - 1);
        this.#at += next.length - 1;
      } else if (next === '\\') {
        next += this.#next();
      }
      if (next.includes('\n') || (next.startsWith('[') && /\\[acdfovx]/.test(next))) decline();
      source += next === `\\${delimiter}` ? this.#plainDelimiter(delimiter) : next;
    }
    return source.replace(/\\(.)/g, (whole, letter: string) => {
      if (letter in CONTROLS) this.usesExtensions = true;
      return CONTROLS[letter] ?? whole;
    });
  }

  /** Versions of sed differ on an escaped delimiter that is also an operator. */
  #plainDelimiter(delimiter: string): string {
    const operators = this.#syntax === 'basic' ? '.*[]^$' : '.*[]^$(){}|+?';
    return operators.includes(delimiter) ? decline() : delimiter;
  }

  /** Each character, or each backslash with the one after it. */
  #piecesUpTo(delimiter: string): string[] {
    const pieces: string[] = [];
    for (let piece = this.#take(/\\.|[^\n]/suy); piece !== delimiter; piece = this.#take(/\\.|[^\n]/suy)) {
      pieces.push(piece || decline());
    }
    return pieces;
  }

  #substitution(): Substitution {
    const delimiter = this.#delimiter();
    const source = this.#regexUpTo(delimiter);
    const replacement = this.#piecesUpTo(delimiter).map(replacementPiece);
    const flags = this.#take(/[gpiI\d]*/y);
    const [occurrence = 1, ...others] = flags.match(/\d+/g)?.map(Number) ?? [];
    if (occurrence === 0 || others.length > 0 || /([gp]).*\1/.test(flags)) decline();
    const pattern = this.#pattern(source, /i/i.test(flags));
    if (pattern !== 'previous') checkReplacement(pattern, replacement);
    return { pattern, replacement, occurrence, global: flags.includes('g'), prints: flags.includes('p') };
  }

  #characters(): Map<string, string> {
    const delimiter = this.#delimiter();
    const plain = (piece: string): string => {
      if (!piece.startsWith('\\')) return piece;
      const letter = piece.slice(1);
      return letter === delimiter || letter === '\\' ? letter : (CONTROLS[letter] ?? decline());
    };
    const from = this.#piecesUpTo(delimiter).map(plain);
    const to = this.#piecesUpTo(delimiter).map(plain);
    const characters = new Map(from.map((character, index) => [character, to[index] ?? '']));
    return characters.size === from.length && from.length === to.length ? characters : decline();
  }

  /** After a backslash and a newline, or, as GNU allows, on the same line. */
  #text(): string {
    this.#take(/[ \t]*/y);
    this.#take(/\\\n|\\(?=[\w #])/y);
    const written = this.#take(/(?:\\.|[^\\\n])*/sy) || decline();
    if (written.startsWith('\\')) decline();
    return `${written.replace(/\\(.)/gs, (_, letter: string) => plainEscape(letter))}\n`;
  }
}

function plainEscape(letter: string): string {
  return CONTROLS[letter] ?? (/\w/.test(letter) ? decline() : letter);
}

function replacementPiece(piece: string): string | number {
  if (piece === '&') return 0;
  if (!piece.startsWith('\\')) return piece;
  const letter = piece.slice(1);
  return /\d/.test(letter) ? Number(letter) : plainEscape(letter);
}

/** Declines a replacement that names a group which is missing or in doubt. */
export function checkReplacement(regex: Regex, replacement: Substitution['replacement']): void {
  for (const piece of replacement) {
    if (typeof piece === 'string' || piece === 0) continue;
    if (piece > regex.groups) decline();
    regex.checkGroups();
  }
}
