/** Runs a sed script over lines. */
import type { Result } from '../../types.ts';
import type { Regex } from '../regex/index.ts';
import { decline } from '../signature.ts';
import { type Address, type Command, checkReplacement, type Pattern, type Substitution } from './script.ts';

/** A line, or the pattern space. Only the last line of a file can lack its newline. */
interface Space {
  readonly text: string;
  readonly ended: boolean;
}

/** How a pass over the script ends. */
type Ending = 'print' | 'delete' | 'restart';

/** A script that loops for longer may never end, and the real sed can at least be interrupted. */
const MOST_WORK = 50_000_000;
/** Each turn of a loop costs this, and one for each character in the pattern space. */
const WORK_OF_A_JUMP = 250;

function spacesOf(text: string): Space[] {
  const lines = text.split('\n');
  const last = lines.pop();
  const spaces = lines.map((line) => ({ text: line, ended: true }));
  return last ? [...spaces, { text: last, ended: false }] : spaces;
}

export class Editor {
  readonly #commands: readonly Command[];
  readonly #quiet: boolean;
  readonly #lines: readonly Space[];
  readonly #openRanges = new Set<Command>();
  readonly #usedRanges = new Set<Command>();
  #lineNumber = 0;
  #space: Space = { text: '', ended: true };
  #hold = '';
  #output = '';
  #owesNewline = false;
  #appended = '';
  #replaced = false;
  #previousRegex: Regex | undefined;
  #quitStatus: number | undefined;
  #work = 0;

  constructor(commands: readonly Command[], quiet: boolean, texts: readonly string[]) {
    this.#commands = commands;
    this.#quiet = quiet;
    this.#lines = texts.flatMap(spacesOf);
  }

  run(): Result {
    let ending: Ending = 'print';
    while (this.#quitStatus === undefined && (ending === 'restart' || !this.#atLastLine())) {
      if (ending !== 'restart') this.#space = this.#readLine();
      ending = this.#pass();
      if (ending === 'print' && !this.#quiet) this.#print(this.#space);
    }
    this.#flushAppended();
    const unread = this.#lines.slice(this.#lineNumber).map(({ text, ended }) => (ended ? `${text}\n` : text));
    return { status: this.#quitStatus ?? 0, stdout: this.#output, unread: unread.join('') };
  }

  #atLastLine(): boolean {
    return this.#lineNumber === this.#lines.length;
  }

  #readLine(): Space {
    this.#flushAppended();
    this.#replaced = false;
    return this.#lines[this.#lineNumber++] ?? decline();
  }

  #write(text: string): void {
    this.#output += this.#owesNewline ? `\n${text}` : text;
    this.#owesNewline = false;
  }

  #print({ text, ended }: Space): void {
    this.#write(ended ? `${text}\n` : text);
    this.#owesNewline = !ended;
  }

  #flushAppended(): void {
    if (this.#appended) this.#write(this.#appended);
    this.#appended = '';
  }

  #setText(text: string): void {
    this.#space = { text, ended: this.#space.ended };
  }

  #regex(pattern: Pattern): Regex {
    if (pattern !== 'previous') this.#previousRegex = pattern;
    return this.#previousRegex ?? decline();
  }

  #isAt(address: Address): boolean {
    if (typeof address === 'number') return this.#lineNumber === address;
    return address === '$' ? this.#atLastLine() : this.#regex(address).test(this.#space.text);
  }

  #selects(command: Command): boolean {
    const { from, to } = command;
    if (from === undefined) return true;
    if (to === undefined) return this.#isAt(from);
    const line = this.#lineNumber;
    if (this.#openRanges.has(command)) {
      if (typeof to === 'number' ? line >= to : this.#isAt(to)) this.#openRanges.delete(command);
      return typeof to !== 'number' || line <= to;
    }
    // A range still opens, once, if the script did not get here on its first line.
    const opens = typeof from === 'number' ? line >= from && !this.#usedRanges.has(command) : this.#isAt(from);
    if (!opens) return false;
    this.#usedRanges.add(command);
    const isOver = typeof to === 'number' ? line >= to : to === '$' && this.#atLastLine();
    if (!isOver) this.#openRanges.add(command);
    return typeof from !== 'number' || typeof to !== 'number' || line === from || line <= to;
  }

  #pass(): Ending {
    let index = 0;
    for (let command = this.#commands[0]; command; command = this.#commands[index]) {
      index++;
      if (this.#selects(command) === command.negated) {
        if (command.name === '{') index = command.target;
        continue;
      }
      const outcome = this.#execute(command);
      if (outcome === 'jump' || outcome === 'restart') this.#work += WORK_OF_A_JUMP + this.#space.text.length;
      if (this.#work > MOST_WORK) decline();
      if (outcome === 'jump') index = command.target;
      else if (outcome) return outcome;
    }
    return 'print';
  }

  /** The commands that steer the script. */
  #execute(command: Command): Ending | 'jump' | undefined {
    const { name } = command;
    const { text } = this.#space;
    switch (name) {
      case 'b':
        return 'jump';
      case 't':
      case 'T': {
        const jumps = this.#replaced === (name === 't');
        this.#replaced = false;
        return jumps ? 'jump' : undefined;
      }
      case 'c':
        if (!this.#openRanges.has(command)) this.#write(command.text);
        return 'delete';
      case 'd':
        return 'delete';
      case 'D':
        this.#setText(text.slice(text.indexOf('\n') + 1));
        return text.includes('\n') ? 'restart' : 'delete';
      case 'n':
      case 'N':
        if (this.#atLastLine()) return 'print';
        if (name === 'n' && !this.#quiet) this.#print(this.#space);
        this.#space = this.#readLine();
        if (name === 'N') this.#setText(`${text}\n${this.#space.text}`);
        return undefined;
      case 'q':
      case 'Q':
        this.#quitStatus = Number(command.text);
        if (name === 'Q') this.#appended = '';
        else this.#printBeforeQuitting();
        return 'delete';
      default:
        this.#edit(command);
        return undefined;
    }
  }

  /** `q` supplies a missing newline. */
  #printBeforeQuitting(): void {
    if (!this.#quiet) this.#print(this.#space);
    this.#write('');
  }

  #edit({ name, text: argument, substitution, characters }: Command): void {
    const space = this.#space;
    const { text } = space;
    if (substitution) this.#substitute(substitution);
    else if (characters) this.#setText(Array.from(text, (each) => characters.get(each) ?? each).join(''));
    else if (name === 'p') this.#print(space);
    else if (name === 'P') this.#print(text.includes('\n') ? { text: text.split('\n')[0] ?? '', ended: true } : space);
    else if (name === '=') this.#write(`${this.#lineNumber}\n`);
    else if (name === 'a') this.#appended += argument;
    else if (name === 'i') this.#write(argument);
    else if ('gGhHx'.includes(name)) this.#useHoldSpace(name);
  }

  #useHoldSpace(name: string): void {
    const { text, ended } = this.#space;
    const held = this.#hold;
    // Whether the lack of a newline travels with the text is not documented.
    if (!ended) decline();
    if (name === 'g' || name === 'x') this.#setText(held);
    if (name === 'h' || name === 'x') this.#hold = text;
    if (name === 'G') this.#setText(`${text}\n${held}`);
    if (name === 'H') this.#hold = `${held}\n${text}`;
  }

  #substitute({ pattern, replacement, occurrence, global, prints }: Substitution): void {
    const regex = this.#regex(pattern);
    if (pattern === 'previous') checkReplacement(regex, replacement);
    const { text } = this.#space;
    let result = '';
    let copied = 0;
    let count = 0;
    for (const match of regex.findAll(text)) {
      if (++count < occurrence) continue;
      result += text.slice(copied, match.index);
      for (const piece of replacement) result += typeof piece === 'string' ? piece : (match[piece] ?? '');
      copied = match.index + match[0].length;
      if (!global) break;
    }
    if (count < occurrence) return;
    this.#setText(result + text.slice(copied));
    this.#replaced = true;
    if (prints) this.#print(this.#space);
  }
}
