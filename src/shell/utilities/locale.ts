/** What the locale decides: whether a character is a byte, and the order of texts. ASCII rarely needs to ask. */
import { bytesOfText, textOfBytes } from '../bytes.ts';
import type { Call, Result } from '../types.ts';
import { decline } from './signature.ts';

// Escaped ASCII counts as ASCII. With the `u` flag these match no half of a surrogate pair.
const NOT_ASCII = /[^\p{ASCII}\udc00-\udc7f]/u;
const WIDE_RUNS = /[\x80-\udbff\ue000-\u{10ffff}]+/gu;
const HIGH_BYTE_RUNS = /[\udc80-\udcff]+/gu;
const SURROGATE = /[\ud800-\udfff]/;
const ESCAPE_BASE = 0xdc00;

export const isAscii = (text: string): boolean => !NOT_ASCII.test(text);

/** Whether it holds bytes that are not UTF-8. */
export const hasStrayBytes = (text: string): boolean => text.search(HIGH_BYTE_RUNS) >= 0;

/** The characters of more than one byte. */
export const wideCharacters = (text: string): string => text.match(WIDE_RUNS)?.join('') ?? '';

export const characterOfByte = (byte: number): string => String.fromCharCode(byte < 0x80 ? byte : ESCAPE_BASE + byte);

/** The same text with one character for each byte. */
export function splitBytes(text: string): string {
  return text.replace(WIDE_RUNS, (run) => Array.from(Buffer.from(run), characterOfByte).join(''));
}

/** Undoes `splitBytes`. */
export function joinBytes(text: string): string {
  return text.replace(HIGH_BYTE_RUNS, (run) => textOfBytes(bytesOfText(run)));
}

export function compareBytes(first: string, second: string): number {
  // But for surrogates, JavaScript's order is that of UTF-8.
  if (!SURROGATE.test(first) && !SURROGATE.test(second)) return Number(first > second) - Number(first < second);
  return Buffer.compare(bytesOfText(first), bytesOfText(second));
}

function localeOf(call: Call, category: 'LC_CTYPE' | 'LC_COLLATE'): string {
  const env = call.environment();
  const name = env.LC_ALL || env[category] || env.LANG || 'C';
  return name === 'POSIX' ? 'C' : name.replace(/\.utf-?8$/i, '.UTF-8');
}

export const charactersAreBytes = (call: Call): boolean => localeOf(call, 'LC_CTYPE') === 'C';

/** In other encodings a single byte above ASCII can be a letter or a space. */
export function requireBytesOrUtf8(call: Call): void {
  if (!/^C$|\.UTF-8$/.test(localeOf(call, 'LC_CTYPE'))) decline();
}

export function requireByteOrder(call: Call): void {
  if (!['C', 'C.UTF-8'].includes(localeOf(call, 'LC_COLLATE'))) decline();
}

/** In Turkish and its relatives, `I` is not the capital of `i`. */
export function requireAsciiCase(call: Call): void {
  if (/^(?:tr|az|ku|crh)_/.test(localeOf(call, 'LC_CTYPE'))) decline();
}

/**
 * Does work on texts with the characters that the locale gives them. A named UTF-8 locale may not be installed, and
 * then a program falls back on bytes, so there the result counts only if it is the same both ways.
 */
export function inLocale(call: Call, texts: readonly string[], work: (texts: readonly string[]) => Result): Result {
  if (texts.every(isAscii)) return work(texts);
  const locale = localeOf(call, 'LC_CTYPE');
  if (locale !== 'C' && (!locale.endsWith('.UTF-8') || texts.some(hasStrayBytes))) decline();
  if (locale === 'C.UTF-8') return work(texts);
  const { status, stdout = '', unread = '' } = work(texts.map(splitBytes));
  const byBytes = { status, stdout: joinBytes(stdout), unread: joinBytes(unread) };
  if (locale === 'C') return byBytes;
  const byCharacters = work(texts);
  return byCharacters.status === status && (byCharacters.stdout ?? '') === byBytes.stdout ? byBytes : decline();
}
