/** `tr`, which works on bytes in every locale. */
import type { Call } from '../types.ts';
import { characterOfByte, isAscii, joinBytes, requireAsciiCase, requireBytesOrUtf8, splitBytes } from './locale.ts';
import { CLASSES } from './regex/brackets.ts';
import { type CommandLine, decline, utility } from './signature.ts';

const CONTROLS: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const CHARACTER = String.raw`\\[0-7]{1,3}|\\.|.`;
const ELEMENT = new RegExp(String.raw`\[:(\w+):\]|(${CHARACTER})(?:-(${CHARACTER}))?`, 'gs');
const CASES = ['[:lower:]', '[:upper:]'];

function bytesBetween(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, index) => characterOfByte(first + index));
}

function plainCharacter(written: string): string {
  if (!written.startsWith('\\')) return written;
  const rest = written.slice(1) || decline();
  if (!/^[0-7]/.test(rest)) return CONTROLS[rest] ?? rest;
  const byte = Number.parseInt(rest, 8);
  return byte > 0xff ? decline() : characterOfByte(byte);
}

function membersOf(set: string): string[] {
  // Equivalence classes and repeats.
  if (/\[(?:=|\\?.\*|\\\d+\*)/s.test(set)) decline();
  return [...splitBytes(set).matchAll(ELEMENT)].flatMap(({ 1: name, 2: first = '', 3: last, index, input }) => {
    if (name !== undefined) {
      const member = new RegExp(`[${CLASSES.get(name) ?? decline()}]`, 'u');
      return bytesBetween(0, 0x7f).filter((character) => member.test(character));
    }
    if (input.startsWith('[:', index) && input.includes(':]', index + 2)) decline();
    if (last === undefined) return [plainCharacter(first)];
    const [from = 0, to = 0] = [first, last].map((end) => plainCharacter(end).charCodeAt(0) & 0xff);
    return from > to ? decline() : bytesBetween(from, to);
  });
}

function translation(line: CommandLine, call: Call, from: string[], to: string[]): (character: string) => string {
  const [first = '', second = ''] = line.operands;
  const last = to.at(-1) ?? decline();
  if (second.includes('[:')) {
    const isCaseChange = [first, second].every((set) => CASES.includes(set.replace(/^\[(\[.*\])\]$/, '$1')));
    if (!isCaseChange || first.length !== second.length || line.has('cC')) decline();
    requireAsciiCase(call);
  }
  if (line.has('cC')) {
    if (to.length > 1) decline();
    return (character) => (from.includes(character) ? character : last);
  }
  const table = new Map(from.map((character, index) => [character, to[index] ?? last]));
  return (character) => table.get(character) ?? character;
}

export const tr = utility({ flags: 'cCds', optionsFirst: true, operands: [1, 2] }, (line, call) => {
  const [from = [], to] = line.operands.map(membersOf);
  const deletes = line.has('d');
  const squeezes = line.has('s');
  const complements = line.has('cC');
  if (to ? deletes && !squeezes : deletes === squeezes) decline();
  const input = call.input();
  // In a locale of single bytes, the classes reach beyond ASCII.
  if (!isAscii(input) && line.operands.join().includes('[:')) requireBytesOrUtf8(call);
  const inFirst = (character: string): boolean => from.includes(character) !== complements;
  let characters = splitBytes(input).split('');
  if (deletes) characters = characters.filter((character) => !inFirst(character));
  else if (to) characters = characters.map(translation(line, call, from, to));
  if (squeezes) {
    const isSqueezed = to ? (character: string): boolean => to.includes(character) : inFirst;
    characters = characters.filter((character, index, all) => character !== all[index - 1] || !isSqueezed(character));
  }
  return { status: 0, stdout: joinBytes(characters.join('')) };
});
