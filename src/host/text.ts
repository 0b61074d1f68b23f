import { isUtf8 } from 'node:buffer';
import { stripVTControlCharacters } from 'node:util';
import { fail } from './diagnostics.ts';

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'little';
  if (first === 0xfe && second === 0xff) return 'big';
  // Without a mark, the zero half of the first ASCII character gives it away.
  if (first && second === 0) return 'little';
  if (first === 0 && second) return 'big';
  return undefined;
}

/** Stands for each byte of a file that is not UTF-8. Harmless in a comment; a parser refuses it elsewhere. */
export const UNDECODABLE = '\ufffd';

/** Decodes a file that people edit: UTF-8 or UTF-16, with or without a mark, with any line ending. */
export function decodeText(bytes: Buffer, file: string): string {
  const order = utf16Order(bytes);
  let text: string;
  if (order === undefined) {
    text = bytes.toString('utf8');
  } else {
    if (bytes.length % 2 === 1) fail('this UTF-16 file ends in half a character', { place: { file, line: 1 } });
    text = (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  }
  const zero = text.indexOf('\0');
  if (zero >= 0) {
    fail('this file is not UTF-8 or UTF-16 text: it holds a NUL character', {
      place: { file, line: text.slice(0, zero).split('\n').length },
      remedy: 'Save it as UTF-8.',
    });
  }
  if (text.startsWith('\ufeff')) text = text.slice(1);
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Decodes a tool's output, which may be in a legacy code page. */
export function decodeOutput(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** A pattern that matches exactly this text. */
export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** A tool's messages without the escapes for colours and links, which a user's flag or variable can force on. */
export const withoutColours = (text: string): string => (text.includes('\x1b') ? stripVTControlCharacters(text) : text);
