import { Elf, SECTION, TAG } from '../../host/elf.ts';
import type { ByteAccess } from '../../host/placement.ts';

const MACHINE_MIPS = 8;

function chunks(bytes: Buffer, size: number): Buffer[] {
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
}

/**
 * Replaces the run path in place with what `change` makes of it; an empty one is removed.
 * Returns the run path that does not fit, if there is one.
 */
export function rewriteRunPath(file: ByteAccess, change: (old: string) => string): string | undefined {
  const elf = new Elf(file.read);
  const [dynamic, stringTable] = elf.withStrings(SECTION.dynamic) ?? [];
  if (!dynamic || !stringTable) return undefined;

  const entrySize = 2 * elf.word;
  const entries = chunks(file.read(dynamic.offset, dynamic.size), entrySize);
  const tagOf = (entry: Buffer) => elf.number(entry, 0);
  const operandOf = (entry: Buffer) => elf.number(entry, elf.word);
  const pathEntries = entries.filter((entry) => tagOf(entry) === TAG.rpath || tagOf(entry) === TAG.runpath);
  if (pathEntries.length === 0) return undefined;

  // Linkers store a name that is the tail of another string inside that string, so such a tail must survive.
  const [symbols] = elf.withStrings(SECTION.dynamicSymbols) ?? [];
  const otherNames = [
    ...entries.filter((entry) => tagOf(entry) === TAG.needed || tagOf(entry) === TAG.soname).map(operandOf),
    ...(symbols ? chunks(file.read(symbols.offset, symbols.size), 8 + entrySize) : []).map((s) => elf.number(s, 0, 4)),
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
    if (elf.header.machine !== MACHINE_MIPS || tagOf(entry) !== TAG.mipsRldMapRel) return;
    elf.write(entry, elf.word, elf.word, operandOf(entry) + (entries.indexOf(entry) - index) * entrySize);
  });
  file.write(dynamic.offset, Buffer.concat([...kept, Buffer.alloc(dropped.size * entrySize, TAG.end)]));
  return undefined;
}
