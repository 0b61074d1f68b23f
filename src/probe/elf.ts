/** What probes read from ELF files: an object's symbols, and a program's shared libraries. */
import { Elf, type ElfHeader, isElf, SECTION, TAG } from '../host/elf.ts';
import { type ReadRange, withRanges } from '../host/ranges.ts';

const GLOBAL = 1;
const VISIBILITY = 3;

export interface ObjectFile {
  readonly defined: readonly string[];
  /** Weak references are left out: they link without a definition. */
  readonly required: readonly string[];
  /** Whether each symbol that it needs is found, or not, whatever other objects are linked beside it. */
  readonly hasOrdinaryNeeds: boolean;
  /** A copy in which the definitions have other names. */
  renamed(newName: (name: string) => string): Buffer;
}

export function parseObject(bytes: Buffer): ObjectFile | undefined {
  const read: ReadRange = (offset, length) => bytes.subarray(offset, offset + length);
  if (!isElf(read)) return undefined;
  const elf = new Elf(read);
  const [table, strings] = elf.withStrings(SECTION.symbols) ?? [];
  if (!table || !strings) return undefined;
  const [entrySize, infoAt] = elf.header.wide ? [24, 4] : [16, 12];
  const definitions: { name: string; at: number }[] = [];
  const required: string[] = [];
  let hasOrdinaryNeeds = true;
  for (let at = table.offset; at < table.offset + table.size; at += entrySize) {
    const binding = bytes.readUInt8(at + infoAt) >> 4;
    if (binding === 0) continue;
    const name = elf.text(strings, elf.number(bytes, at, 4));
    if (elf.number(bytes, at + infoAt + 2, 2) !== 0) {
      definitions.push({ name, at });
      continue;
    }
    if (binding === GLOBAL) required.push(name);
    // One hidden reference hides a symbol for all, and the linker makes `__start_x` if any object has a section x.
    const hidden = (bytes.readUInt8(at + infoAt + 1) & VISIBILITY) !== 0 && name !== '__stack_chk_fail_local';
    if (hidden || /^__(?:start|stop)_/.test(name)) hasOrdinaryNeeds = false;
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
  return { defined: definitions.map(({ name }) => name), required, hasOrdinaryNeeds, renamed };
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
    const [dynamic, strings] = elf.withStrings(SECTION.dynamic) ?? [];
    if (!dynamic || !strings) return loading;
    const entries = read(dynamic.offset, dynamic.size);
    for (let at = 0; at < entries.length; at += 2 * elf.word) {
      const tag = elf.number(entries, at, elf.word);
      const value = (): string => elf.text(strings, elf.number(entries, at + elf.word, elf.word));
      if (tag === TAG.needed) loading.needed.push(value());
      else if (tag === TAG.rpath || tag === TAG.runpath) loading.searchPath.push(...value().split(':'));
    }
    return loading;
  });
}
