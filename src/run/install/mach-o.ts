import type { ByteAccess } from '../../host/placement.ts';

const HEADER_SIZE_BY_MAGIC = new Map([
  [0xfeedface, 28],
  [0xfeedfacf, 32],
]);
const UNIVERSAL_MAGIC = 0xcafebabe;
const LC_RPATH = 0x8000001c;

/** The run paths of a little-endian Mach-O file, or undefined for any other file. */
export function machORunPaths(file: ByteAccess): string[] | undefined {
  const start = file.read(0, 32);
  if (start.length < 32) return undefined;
  // All slices of a universal file were linked with the same run paths, so the first one serves.
  const base = start.readUInt32BE(0) === UNIVERSAL_MAGIC ? start.readUInt32BE(16) : 0;
  const header = file.read(base, 32);
  const headerSize = header.length === 32 ? HEADER_SIZE_BY_MAGIC.get(header.readUInt32LE(0)) : undefined;
  if (headerSize === undefined) return undefined;

  const paths: string[] = [];
  let commands = file.read(base + headerSize, header.readUInt32LE(20));
  while (commands.length >= 12) {
    if (commands.readUInt32LE(0) === LC_RPATH) {
      const text = commands.readUInt32LE(8);
      paths.push(commands.toString('utf8', text, commands.indexOf(0, text)));
    }
    commands = commands.subarray(Math.max(8, commands.readUInt32LE(4)));
  }
  return paths;
}
