/** The arguments of a built-in. */
import type { Argument } from '../shell.ts';
import { ShellError } from '../source.ts';
import type { Invocation } from './index.ts';

interface Options {
  /** In the order given. */
  readonly letters: string;
  readonly operands: readonly Argument[];
  /** The complaint about a letter that the built-in does not take. */
  readonly fault?: string;
}

export function readOptions({ name, args }: Invocation, known: string): Options {
  let letters = '';
  let index = 0;
  for (; /^-./.test(args[index]?.value ?? ''); index++) {
    const word = args[index]?.value ?? '';
    if (word === '--') return { letters, operands: args.slice(index + 1) };
    const unknown = [...word.slice(1)].find((letter) => !known.includes(letter));
    if (unknown) return { letters, operands: [], fault: `${name}: Illegal option -${unknown}` };
    letters += word.slice(1);
  }
  return { letters, operands: args.slice(index) };
}

/** The operand of `exit`, `shift` and their like. */
export function readCount({ name, args }: Invocation, absent: number): number {
  const text = args[0]?.value;
  if (text === undefined) return absent;
  if (!/^\s*\+?\d+\s*$/.test(text) || Number(text) >= 2 ** 31) throw new ShellError(`${name}: Illegal number: ${text}`);
  return Number(text);
}

/** Prints the complaint of a built-in that is not special, and returns its status. */
export function failure({ shell }: Invocation, message: string): number {
  shell.complain(message);
  return 2;
}

/** As dash lists a value: each run of single quotes goes in double ones. */
export const singleQuoted = (text: string): string => `'${text.replace(/'+/g, `'"$&"'`)}'`.replace(/"''$/, '"');
