/** What tar and zip archives hold. The names are the archive's own, and not yet checked. */
import { gunzipSync, gzipSync, inflateRawSync } from 'node:zlib';
import type { ReadEntry } from 'tar';
import type { Entry } from 'yauzl';
import { fail } from './diagnostics.ts';
import type { Environment } from './environment.ts';
import { run } from './process.ts';

export type Member = {
  readonly name: string;
  readonly mode?: number | undefined;
  readonly time?: Date | undefined;
} & (
  | { readonly kind: 'folder' }
  | { readonly kind: 'file'; readonly content: Buffer }
  | { readonly kind: 'link'; readonly target: string }
  | { readonly kind: 'hard link'; readonly target: string }
);

/** Compressions that Node cannot read, by their first bytes. */
const COMPRESSORS: readonly (readonly [signature: RegExp, program: string])[] = [
  [/^\xfd7zXZ/, 'xz'],
  [/^BZh[1-9]1AY&SY/, 'bzip2'],
  [/^\x28\xb5\x2f\xfd/, 'zstd'],
];

async function expandWith(command: readonly string[], input: Buffer, env: Environment): Promise<Buffer> {
  const [name = ''] = command;
  const { status, startError, stdoutBytes, stderr } = await run([...command, '-dc'], { input, env });
  if (startError) fail(`${name} was not found`, { requirement: { kind: 'program', name } });
  if (status !== 0) throw new Error(stderr.trim().split('\n')[0]);
  return stdoutBytes;
}

async function decompressed(bytes: Buffer, env: Environment): Promise<Buffer> {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return gunzipSync(bytes);
  const start = bytes.toString('latin1', 0, 10);
  const program = COMPRESSORS.find(([signature]) => signature.test(start))?.[1];
  return program ? expandWith([program], bytes, env) : bytes;
}

/** Nothing for a device or a pipe, which is no part of a source tree. */
function tarMember({ type, path: name, mode, mtime: time, linkpath = '' }: ReadEntry, content: Buffer): Member[] {
  if (type === 'SparseFile' || /(^|\/)GNUSparseFile\.\d+\//.test(name)) {
    throw new Error(`${name} is a sparse file, which is not supported`);
  }
  switch (type) {
    case 'Directory':
    case 'GNUDumpDir':
      return [{ kind: 'folder', name, mode, time }];
    case 'File':
    case 'OldFile':
    case 'ContiguousFile':
      return [{ kind: 'file', name, mode, time, content }];
    case 'SymbolicLink':
      return [{ kind: 'link', name, target: linkpath }];
    case 'Link':
      return [{ kind: 'hard link', name, target: linkpath }];
    default:
      return [];
  }
}

export async function* tarMembers(bytes: Buffer, env: Environment): AsyncIterable<Member> {
  const { Parser } = await import('tar');
  const entries: { readonly entry: ReadEntry; readonly chunks: Buffer[] }[] = [];
  const problems: Error[] = [];
  const parser = new Parser({ strict: true });
  parser.on('entry', (entry: ReadEntry) => {
    const chunks: Buffer[] = [];
    entries.push({ entry, chunks });
    entry.on('data', (chunk) => chunks.push(chunk));
  });
  parser.on('ignoredEntry', (entry: ReadEntry) => entries.push({ entry, chunks: [] }));
  parser.on('error', (error: Error) => problems.push(error));
  parser.end(await decompressed(bytes, env));
  if (problems[0]) throw entries.length > 0 ? problems[0] : new Error('it is neither a tar nor a zip archive');
  for (const { entry, chunks } of entries) yield* tarMember(entry, Buffer.concat(chunks));
}

export function isZip(bytes: Buffer, path: string): boolean {
  const start = bytes.toString('latin1', 0, 4);
  if (start === 'PK\x03\x04' || start === 'PK\x05\x06') return true;
  return path.endsWith('.zip') && bytes.includes('PK\x05\x06', -0x10100, 'latin1');
}

const ZIP_METHODS = { stored: 0, deflate: 8, bzip2: 12, lzma: 14, zstd: 93, xz: 95 };
const LZMA_HAS_END_MARK = 0b10;

/** A zip's LZMA header is a version, a length and the properties. That of a `.lzma` file is those and the size. */
function asLzmaFile(data: Buffer, { generalPurposeBitFlag, uncompressedSize }: Entry): Buffer {
  const size = Buffer.alloc(8);
  size.writeBigInt64LE(BigInt(generalPurposeBitFlag & LZMA_HAS_END_MARK ? -1 : uncompressedSize));
  return Buffer.concat([data.subarray(4, 9), size, data.subarray(9)]);
}

async function zipContent(data: Buffer, entry: Entry, env: Environment): Promise<Buffer> {
  switch (entry.compressionMethod) {
    case ZIP_METHODS.stored:
      return data;
    case ZIP_METHODS.deflate:
      return inflateRawSync(data);
    case ZIP_METHODS.bzip2:
      return expandWith(['bzip2'], data, env);
    case ZIP_METHODS.lzma:
      return expandWith(['xz', '--format=lzma'], asLzmaFile(data, entry), env);
    case ZIP_METHODS.zstd:
      return expandWith(['zstd'], data, env);
    case ZIP_METHODS.xz:
      return expandWith(['xz'], data, env);
    default:
      throw new Error(
        `${entry.fileName} has the compression method ${entry.compressionMethod}, which is not supported`,
      );
  }
}

/** `zlib.crc32` is newer than the oldest Node that is supported. A gzip stream ends in the same sum and a length. */
function crc32(content: Buffer): number {
  const stream = gzipSync(content, { level: 0 });
  return stream.readUInt32LE(stream.length - 8);
}

/** As under Meson, a zip has only plain files and folders, without modes or times. */
export async function* zipMembers(bytes: Buffer, env: Environment): AsyncIterable<Member> {
  const { fromBufferPromise } = await import('yauzl');
  const zip = await fromBufferPromise(bytes);
  for await (const entry of zip.eachEntry()) {
    const name = entry.fileName;
    if (name.endsWith('/')) {
      yield { kind: 'folder', name };
      continue;
    }
    if (entry.isEncrypted()) throw new Error(`${name} is encrypted`);
    // The bytes are in memory already, and a stream for each member would cost more than to inflate it.
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const data = bytes.subarray(fileDataStart, fileDataStart + entry.compressedSize);
    const content = entry.uncompressedSize === 0 ? Buffer.alloc(0) : await zipContent(data, entry, env);
    if (crc32(content) !== entry.crc32) throw new Error(`${name} is damaged: its checksum is wrong`);
    yield { kind: 'file', name, content };
  }
}
