/** The little of ELF that probes need: who a file is for, an object's symbols, and a program's shared libraries. */
import { type ReadRange, withRanges } from '../host/ranges.ts';

const SYMBOL_TABLE = 2;
const DYNAMIC = 6;
const NEEDED = 1;
const SEARCH_PATHS = [15, 29];
const GLOBAL = 1;

export interface ElfHeader {
  readonly wide: boolean;
  readonly little: boolean;
  /** 1: an object; 3: a shared library or position-independent program. */
  readonly type: number;
  readonly machine: number;
  /** The section table ends the file, so a file shorter than this was cut off. */
  readonly sectionsEnd: number;
}

interface Section {
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  /** Where its offset and then its size stand in the file. */
  readonly fieldsAt: number;
}

class Elf {
  readonly header: ElfHeader;
  readonly word: number;
  readonly read: ReadRange;
  readonly #table: { offset: number; entrySize: number; count: number };

  constructor(read: ReadRange) {
    const bytes = read(0, 64);
    if (bytes.toString('latin1', 0, 4) !== '\x7fELF') throw new RangeError('not an ELF file');
    const wide = bytes[4] === 2;
    this.read = read;
    this.word = wide ? 8 : 4;
    this.header = { wide, little: bytes[5] === 1, type: 0, machine: 0, sectionsEnd: 0 };
    const field = (at: number, size: number): number => this.number(bytes, at, size);
    const offset = field(wide ? 40 : 32, this.word);
    const [entrySize, count] = [field(wide ? 58 : 46, 2), field(wide ? 60 : 48, 2)];
    this.#table = { offset, entrySize, count };
    this.header = {
      ...this.header,
      type: field(16, 2),
      machine: field(18, 2),
      sectionsEnd: offset + entrySize * count,
    };
  }

  number(bytes: Buffer, at: number, size: number): number {
    if (size === 8) return Number(this.header.little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return this.header.little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  }

  /** Only for values below 4 GiB, in a field that held one. */
  write(bytes: Buffer, at: number, size: number, value: number): void {
    if (this.header.little) bytes.writeUInt32LE(value, at);
    else bytes.writeUInt32BE(value, at + size - 4);
  }

  /** The section of this type and its string table. */
  withStrings(type: number): [Section, Section] | undefined {
    const { offset, entrySize, count } = this.#table;
    const table = this.read(offset, entrySize * count);
    const sections = Array.from({ length: count }, (_, index): Section => {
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

  text(strings: Section, at: number): string {
    const bytes = this.read(strings.offset + at, 4096);
    return bytes.toString('utf8', 0, bytes.indexOf(0));
  }
}

export function elfHeader(read: ReadRange): ElfHeader | undefined {
  return read(0, 4).toString('latin1') === '\x7fELF' ? new Elf(read).header : undefined;
}

export interface ObjectFile {
  readonly defined: readonly string[];
  /** Weak references are left out: they link without a definition. */
  readonly required: readonly string[];
  /** A copy in which the definitions have other names. */
  renamed(newName: (name: string) => string): Buffer;
}

export function parseObject(bytes: Buffer): ObjectFile | undefined {
  const read: ReadRange = (offset, length) => bytes.subarray(offset, offset + length);
  if (!elfHeader(read)) return undefined;
  const elf = new Elf(read);
  const [table, strings] = elf.withStrings(SYMBOL_TABLE) ?? [];
  if (!table || !strings) return undefined;
  const [entrySize, infoAt] = elf.header.wide ? [24, 4] : [16, 12];
  const definitions: { name: string; at: number }[] = [];
  const required: string[] = [];
  for (let at = table.offset; at < table.offset + table.size; at += entrySize) {
    const binding = bytes.readUInt8(at + infoAt) >> 4;
    if (binding === 0) continue;
    const name = elf.text(strings, elf.number(bytes, at, 4));
    if (elf.number(bytes, at + infoAt + 2, 2) !== 0) definitions.push({ name, at });
    else if (binding === GLOBAL) required.push(name);
  }
  const renamed = (newName: (name: string) => string): Buffer => {
    // Names may share their endings, so none is changed in place: a longer string table goes at the end of the file.
    const copy = Buffer.from(bytes);
    const pieces = [copy, read(strings.offset, strings.size)];
    let size = strings.size;
    for (const { name, at } of definitions) {
      const text = Buffer.from(`${newName(name)}\0`);
      elf.write(copy, at, 4, size);
      pieces.push(text);
      size += text.length;
    }
    elf.write(copy, strings.fieldsAt, elf.word, bytes.length);
    elf.write(copy, strings.fieldsAt + elf.word, elf.word, size);
    return Buffer.concat(pieces);
  };
  return { defined: definitions.map(({ name }) => name), required, renamed };
}

interface Loading {
  readonly header: ElfHeader;
  readonly needed: readonly string[];
  /** With `$ORIGIN` unexpanded. */
  readonly searchPath: readonly string[];
}

export function readLoading(path: string): Loading | undefined {
  return withRanges(path, (read) => {
    const elf = new Elf(read);
    const loading = { header: elf.header, needed: [] as string[], searchPath: [] as string[] };
    const [dynamic, strings] = elf.withStrings(DYNAMIC) ?? [];
    if (!dynamic || !strings) return loading;
    const entries = read(dynamic.offset, dynamic.size);
    for (let at = 0; at < entries.length; at += 2 * elf.word) {
      const tag = elf.number(entries, at, elf.word);
      const value = (): string => elf.text(strings, elf.number(entries, at + elf.word, elf.word));
      if (tag === NEEDED) loading.needed.push(value());
      else if (SEARCH_PATHS.includes(tag)) loading.searchPath.push(...value().split(':'));
    }
    return loading;
  });
}
