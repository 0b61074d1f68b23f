/** Text in the encoding that a build description names, under Python's names for them. */
import { fail } from './diagnostics.ts';

interface Encoding {
  /** Nothing for bytes that are not in this encoding. A UTF-8 byte-order mark stays, as a character. */
  decode(bytes: Buffer): string | undefined;
  /** Nothing for text that this encoding cannot hold. */
  encode(text: string): Buffer | undefined;
}

function decoder(label: string, keepMark = true): Encoding['decode'] {
  const strict = new TextDecoder(label, { fatal: true, ignoreBOM: keepMark });
  return (bytes) => {
    try {
      return strict.decode(bytes);
    } catch {
      return undefined;
    }
  };
}

function upTo(highest: number): Encoding {
  const fits = (text: string): boolean => [...text].every((character) => character.charCodeAt(0) <= highest);
  return {
    decode: (bytes) => (bytes.every((byte) => byte <= highest) ? bytes.toString('latin1') : undefined),
    encode: (text) => (fits(text) ? Buffer.from(text, 'latin1') : undefined),
  };
}

/** Node decodes the legacy encodings but cannot encode them, so the way back is found by decoding every character. */
function legacy(label: string): Encoding {
  const decode = decoder(label);
  return {
    decode,
    encode(text) {
      const codes = new Map<string | undefined, Buffer>();
      for (let first = 0xff; first >= 0; first--) {
        const single = decode(Buffer.of(first));
        codes.set(single, Buffer.of(first));
        for (let second = 0x30; single === undefined && second <= 0xff; second++) {
          codes.set(decode(Buffer.of(first, second)), Buffer.of(first, second));
        }
      }
      const pieces = [...text].map((character) => codes.get(character));
      return pieces.every((piece) => piece !== undefined) ? Buffer.concat(pieces) : undefined;
    },
  };
}

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

export function encodingNamed(name: string): Encoding {
  const plain = name.toLowerCase().replace(/[-_ ]/g, '');
  switch (plain) {
    case 'utf8':
      return { decode: decoder('utf-8'), encode: (text) => Buffer.from(text) };
    case 'utf8sig':
      return { decode: decoder('utf-8', false), encode: (text) => Buffer.from(`\ufeff${text}`) };
    case 'utf16':
      return {
        decode: (bytes) => decoder(bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-16le', false)(bytes),
        encode: (text) => utf16(`\ufeff${text}`),
      };
    case 'utf16le':
      return { decode: decoder('utf-16le'), encode: utf16 };
    case 'utf16be':
      return { decode: decoder('utf-16be'), encode: (text) => utf16(text).swap16() };
    case 'ascii':
    case 'usascii':
      return upTo(0x7f);
    case 'latin1':
    case 'iso88591':
      return upTo(0xff);
  }
  for (const label of [name, name.replaceAll('_', '-'), plain]) {
    try {
      return legacy(label);
    } catch {
      // Not a name that Node knows.
    }
  }
  return fail(`the encoding "${name}" is not known`, { remedy: 'Use utf-8, utf-16 or a name such as iso-8859-15.' });
}
