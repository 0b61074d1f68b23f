/**
 * A shell's data is bytes, and here it is text. The character U+DC00 + n stands for the byte n. Bytes that are not UTF-8
 * survive that way. So does an ASCII character that a script must not see, such as a space in a path that it leaves
 * unquoted: escaped, it is an ordinary letter to the shell and its utilities, and itself again outside.
 */
import { isUtf8 } from 'node:buffer';

const BASE = 0xdc00;
// With the `u` flag these match no half of a surrogate pair.
const ESCAPED = /[\udc00-\udcff]/u;
const ESCAPED_RUNS = /([\udc00-\udcff]+)/u;
const ESCAPED_ASCII = /[\udc00-\udc7f]/gu;

const escapeByte = (byte: number): string => String.fromCharCode(BASE + byte);
const byteOf = (character: string): number => character.charCodeAt(0) - BASE;

export const hasEscapes = (text: string): boolean => ESCAPED.test(text);

/** Hides the ASCII characters that a global pattern matches. */
export function escapeCharacters(text: string, pattern: RegExp): string {
  return text.replace(pattern, (character) => escapeByte(character.charCodeAt(0)));
}

/** The text with its hidden ASCII characters, as a path or an argument outside the shell. */
export function unescapeCharacters(text: string): string {
  return hasEscapes(text) ? text.replace(ESCAPED_ASCII, (character) => String.fromCharCode(byteOf(character))) : text;
}

function sequenceLength(first: number): number {
  if (first < 0x80) return 1;
  if (first < 0xe0) return 2;
  return first < 0xf0 ? 3 : 4;
}

export function textOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at] ?? 0;
    const length = sequenceLength(first);
    const valid = length === 1 || isUtf8(bytes.subarray(at, at + length));
    if (length === 1) text += String.fromCharCode(first);
    else text += valid ? bytes.toString('utf8', at, at + length) : escapeByte(first);
    at += valid ? length : 1;
  }
  return text;
}

export function bytesOfText(text: string): Buffer {
  if (!hasEscapes(text)) return Buffer.from(text);
  const pieces = text.split(ESCAPED_RUNS);
  return Buffer.concat(
    pieces.map((piece, index) => (index % 2 ? Buffer.from([...piece].map(byteOf)) : Buffer.from(piece))),
  );
}
