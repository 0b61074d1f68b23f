/** The header, sections and numbers of an ELF file of either class and byte order. */
import type { ReadRange } from './ranges.ts';

export const SECTION = { symbols: 2, dynamic: 6, dynamicSymbols: 11 } as const;
/** The tags of the dynamic section's entries. */
export const TAG = { end: 0, needed: 1, soname: 14, rpath: 15, runpath: 29, mipsRldMapRel: 0x70000035 } as const;

const INTERPRETER_SEGMENT = 3;

export interface ElfHeader {
  readonly wide: boolean;
  readonly little: boolean;
  readonly machine: number;
}

interface Section {
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  /** Where its offset and then its size stand in the file. */
  readonly fieldsAt: number;
}

const isElfHeader = (bytes: Buffer): boolean => bytes.length === 64 && bytes.toString('latin1', 0, 4) === '\x7fELF';

export const isElf = (read: ReadRange): boolean => isElfHeader(read(0, 64));

export class Elf {
  readonly header: ElfHeader;
  readonly word: number;
  readonly read: ReadRange;
  readonly #table: { offset: number; entrySize: number; count: number };

  constructor(read: ReadRange) {
    const bytes = read(0, 64);
    if (!isElfHeader(bytes)) throw new RangeError('not an ELF file');
    const wide = bytes[4] === 2;
    this.read = read;
    this.word = wide ? 8 : 4;
    this.header = { wide, little: bytes[5] === 1, machine: 0 };
    const field = (at: number, size: number): number => this.number(bytes, at, size);
    const offset = field(wide ? 40 : 32, this.word);
    const [entrySize, count] = [field(wide ? 58 : 46, 2), field(wide ? 60 : 48, 2)];
    this.#table = { offset, entrySize, count };
    this.header = { ...this.header, machine: field(18, 2) };
  }

  number(bytes: Buffer, at: number, size: number = this.word): number {
    if (size === 8) return Number(this.header.little ? bytes.readBigInt64LE(at) : bytes.readBigInt64BE(at));
    return this.header.little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  }

  write(bytes: Buffer, at: number, size: number, value: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    if (size === 8) view.setBigInt64(at, BigInt(value), this.header.little);
    else view.setUint32(at, value, this.header.little);
  }

  /** The section of this type and its string table. */
  withStrings(type: number): [Section, Section] | undefined {
    const { offset, entrySize, count } = this.#table;
    if (entrySize < 12 + 4 * this.word) return undefined;
    const table = this.read(offset, entrySize * count);
    const sections = Array.from({ length: Math.floor(table.length / entrySize) }, (_, index): Section => {
      const fields = index * entrySize + 8 + 2 * this.word;
      return {
        type: this.number(table, index * entrySize + 4, 4),
        offset: this.number(table, fields, this.word),
        size: this.number(table, fields + this.word, this.word),
        link: this.number(table, fields + 2 * this.word, 4),
        fieldsAt: offset + fields,
      };
    });
    const section = sections.find((candidate) => candidate.type === type);
    const strings = section && sections[section.link];
    return section && strings && [section, strings];
  }

  /** The program that loads it, if it is linked dynamically. */
  loader(): string | undefined {
    const { wide } = this.header;
    const header = this.read(0, 64);
    const [entrySize, count] = [this.number(header, wide ? 54 : 42, 2), this.number(header, wide ? 56 : 44, 2)];
    for (let index = 0; index < count; index++) {
      const entry = this.read(this.number(header, wide ? 32 : 28) + index * entrySize, entrySize);
      if (this.number(entry, 0, 4) !== INTERPRETER_SEGMENT) continue;
      const bytes = this.read(this.number(entry, this.word), 4096);
      return bytes.toString('utf8', 0, bytes.indexOf(0));
    }
    return undefined;
  }

  text(strings: Section, at: number): string {
    const bytes = this.read(strings.offset + at, 4096);
    return bytes.toString('utf8', 0, bytes.indexOf(0));
  }
}
