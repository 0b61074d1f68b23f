/** How a utility declares its command line, the one parser that reads such declarations, and how a utility declines. */
import type { Call, Result, Utility } from '../types.ts';

export interface Signature {
  /** The letters of the options that take no value. */
  readonly flags?: string;
  /** The letters of those that take one. */
  readonly values?: string;
  /** The letters of those whose value is optional, and so must be in the same word. */
  readonly optionalValues?: string;
  /** The letter that each long option stands for. */
  readonly long?: Readonly<Record<string, string>>;
  /** The letter that takes the number of a leading `-3`. */
  readonly number?: string;
  /** The options end at the first operand. Otherwise they may stand anywhere. */
  readonly optionsFirst?: boolean;
  /** The fewest and the most. */
  readonly operands?: readonly [number, number];
}

export const MANY = Number.POSITIVE_INFINITY;
export const SUCCESS: Result = { status: 0 };

const DECLINED = Symbol('declined');

/** Leaves the command to the real program. What the utility has changed so far is taken back. */
export function decline(): never {
  throw DECLINED;
}

/** Whether GNU's programs would leave out their extensions. */
export const isPosixlyCorrect = (call: Call): boolean => call.environment().POSIXLY_CORRECT !== undefined;

export class CommandLine {
  readonly operands: string[] = [];
  readonly #options: (readonly [letter: string, value: string])[] = [];

  /** Declines whatever the signature does not name, since only the real program knows whether that is an error. */
  constructor(signature: Signature, call: Call) {
    const words = call.words.slice(1);
    if (signature.number && /^-\d+$/.test(words[0] ?? '')) {
      this.#options.push([signature.number, words.shift()?.slice(1) ?? '']);
    }
    for (let word = words.shift(); word !== undefined; word = words.shift()) {
      const isOperand = word === '-' || !word.startsWith('-');
      if (!isOperand && this.operands.length > 0 && isPosixlyCorrect(call)) decline();
      if (isOperand) this.operands.push(word);
      if (word === '--' || (isOperand && signature.optionsFirst)) this.operands.push(...words.splice(0));
      else if (word.startsWith('--')) this.#readLong(signature, word, words);
      else if (!isOperand) this.#readLetters(signature, word, words);
    }
    const [fewest, most] = signature.operands ?? [0, MANY];
    if (this.operands.length < fewest || this.operands.length > most) decline();
  }

  /** Whether any of these options is given. */
  has(letters: string): boolean {
    return this.#options.some(([letter]) => letters.includes(letter));
  }

  /** The one that is given among options that exclude each other. */
  oneOf(letters: string): string | undefined {
    const given = [...letters].filter((letter) => this.has(letter));
    return given.length > 1 ? decline() : given[0];
  }

  values(letter: string): string[] {
    return this.#options.filter((option) => option[0] === letter).map((option) => option[1]);
  }

  /** Of an option that is given at most once. */
  value(letter: string): string | undefined {
    const values = this.values(letter);
    return values.length > 1 ? decline() : values[0];
  }

  /** A value that must be a plain decimal number. */
  count(letter: string): number | undefined {
    const value = this.value(letter);
    if (value === undefined) return undefined;
    return /^(?:0|[1-9]\d{0,8})$/.test(value) ? Number(value) : decline();
  }

  #readLong({ long = {}, values = '' }: Signature, word: string, rest: string[]): void {
    const [name = '', value] = word.slice(2).split(/=(.*)/s);
    const letter = (Object.hasOwn(long, name) ? long[name] : undefined) ?? decline();
    if (values.includes(letter)) this.#options.push([letter, value ?? rest.shift() ?? decline()]);
    else this.#options.push([letter, value === undefined ? '' : decline()]);
  }

  #readLetters({ flags = '', values = '', optionalValues = '' }: Signature, word: string, rest: string[]): void {
    for (let at = 1; at < word.length; at++) {
      const letter = word.charAt(at);
      if (flags.includes(letter)) {
        this.#options.push([letter, '']);
        continue;
      }
      const attached = word.slice(at + 1);
      if (optionalValues.includes(letter)) this.#options.push([letter, attached]);
      else if (values.includes(letter)) this.#options.push([letter, attached || (rest.shift() ?? decline())]);
      else decline();
      return;
    }
  }
}

/** A utility that reads its own words, and may call `decline`. */
export function declining(run: (call: Call) => Result): Utility {
  return (call) => {
    try {
      return call.files.allOrNothing(() => run(call));
    } catch (thrown) {
      if (thrown === DECLINED) return undefined;
      throw thrown;
    }
  };
}

export function utility(signature: Signature, run: (line: CommandLine, call: Call) => Result): Utility {
  return declining((call) => run(new CommandLine(signature, call), call));
}
