import type { ByteAccess } from '../../host/placement.ts';

const SECTION = { dynamic: 6, dynamicSymbols: 11 } as const;
const TAG = { end: 0, needed: 1, soname: 14, rpath: 15, runpath: 29, mipsRldMapRel: 0x70000035 } as const;
const MACHINE_MIPS = 8;

interface Section {
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

/** The integers of one ELF class and byte order. */
class Layout {
  readonly word: 4 | 8;
  private readonly little: boolean;

  constructor(header: Buffer) {
    this.word = header[4] === 2 ? 8 : 4;
    this.little = header[5] === 1;
  }

  get(bytes: Buffer, offset: number, size: 2 | 4 | 8 = this.word): number {
    if (size === 8) return Number(this.little ? bytes.readBigInt64LE(offset) : bytes.readBigInt64BE(offset));
    return this.little ? bytes.readUIntLE(offset, size) : bytes.readUIntBE(offset, size);
  }

  setWord(bytes: Buffer, offset: number, value: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    if (this.word === 8) view.setBigInt64(offset, BigInt(value), this.little);
    else view.setUint32(offset, value, this.little);
  }
}

function chunks(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

function readSections(file: ByteAccess, header: Buffer, layout: Layout): Section[] {
  const { word } = layout;
  const entrySize = layout.get(header, 34 + 3 * word, 2);
  const count = layout.get(header, 36 + 3 * word, 2);
  if (entrySize < 12 + 4 * word) return [];
  return chunks(file.read(layout.get(header, 24 + 2 * word), entrySize * count), entrySize).map((entry) => ({
    type: layout.get(entry, 4, 4),
    offset: layout.get(entry, 8 + 2 * word),
    size: layout.get(entry, 8 + 3 * word),
    link: layout.get(entry, 8 + 4 * word, 4),
  }));
}

export function isElf(file: ByteAccess): boolean {
  const header = file.read(0, 64);
  return header.length === 64 && header.toString('latin1', 0, 4) === '\x7fELF';
}

/**
 * Replaces the run path in place with what `change` makes of it; an empty one is removed.
 * Returns the run path that does not fit, if there is one.
 */
export function rewriteRunPath(file: ByteAccess, change: (old: string) => string): string | undefined {
  const header = file.read(0, 64);
  const layout = new Layout(header);
  const sections = readSections(file, header, layout);
  const dynamic = sections.find((section) => section.type === SECTION.dynamic);
  const stringTable = dynamic && sections[dynamic.link];
  if (!dynamic || !stringTable) return undefined;

  const entrySize = 2 * layout.word;
  const entries = chunks(file.read(dynamic.offset, dynamic.size), entrySize);
  const tagOf = (entry: Buffer) => layout.get(entry, 0);
  const operandOf = (entry: Buffer) => layout.get(entry, layout.word);
  const pathEntries = entries.filter((entry) => tagOf(entry) === TAG.rpath || tagOf(entry) === TAG.runpath);
  if (pathEntries.length === 0) return undefined;

  // Linkers store a name that is the tail of another string inside that string, so such a tail must survive.
  const symbols = sections.find((section) => section.type === SECTION.dynamicSymbols);
  const otherNames = [
    ...entries.filter((entry) => tagOf(entry) === TAG.needed || tagOf(entry) === TAG.soname).map(operandOf),
    ...(symbols ? chunks(file.read(symbols.offset, symbols.size), 8 + entrySize) : []).map((s) => layout.get(s, 0, 4)),
  ];
  const strings = file.read(stringTable.offset, stringTable.size);
  const dropped = new Set<Buffer>();
  for (const entry of pathEntries) {
    const start = operandOf(entry);
    const end = strings.indexOf(0, start);
    const old = strings.toString('utf8', start, end);
    const wanted = change(old);
    if (wanted === '') dropped.add(entry);
    if (wanted === old) continue;
    const room = Math.min(end + 1, ...otherNames.filter((name) => name >= start && name < end)) - start;
    if (wanted !== '' && Buffer.byteLength(wanted) >= room) return wanted;
    const replacement = Buffer.alloc(room);
    replacement.write(wanted);
    file.write(stringTable.offset + start, replacement);
  }
  if (dropped.size === 0) return undefined;

  const kept = entries.filter((entry) => !dropped.has(entry));
  kept.forEach((entry, index) => {
    // This one operand is relative to its own place in the table.
    if (layout.get(header, 18, 2) !== MACHINE_MIPS || tagOf(entry) !== TAG.mipsRldMapRel) return;
    layout.setWord(entry, layout.word, operandOf(entry) + (entries.indexOf(entry) - index) * entrySize);
  });
  file.write(dynamic.offset, Buffer.concat([...kept, Buffer.alloc(dropped.size * entrySize, TAG.end)]));
  return undefined;
}
