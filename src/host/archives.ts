/** Unpacking archives and laying folders over one another, such that nothing is written outside the destination. */
import { symlinkSync } from 'node:fs';
import { DiagnosticError, fail } from './diagnostics.ts';
import type { Environment } from './environment.ts';
import * as files from './files.ts';
import { isAbsolute, join } from './paths.ts';
import { run } from './process.ts';

/** Compressions that Node cannot read, by their first bytes. */
const COMPRESSORS: readonly (readonly [signature: string, program: string])[] = [
  ['\xfd7zXZ', 'xz'],
  ['BZh', 'bzip2'],
  ['\x28\xb5\x2f\xfd', 'zstd'],
];

function checkMember(name: string): void {
  if (isAbsolute(name) || /^[/\\]|^\w:/.test(name) || name.split(/[/\\]/).includes('..')) {
    throw new Error(`its member ${name} would lie outside its folder`);
  }
}

async function unzip(bytes: Buffer, destination: string): Promise<void> {
  const members = Object.entries((await import('fflate')).unzipSync(bytes));
  for (const [name] of members) checkMember(name);
  for (const [name, content] of members) {
    if (name.endsWith('/')) files.makeDirectory(join(destination, name));
    else files.writeFile(join(destination, name), content);
  }
}

async function untar(bytes: Buffer, destination: string): Promise<void> {
  const { UnpackSync } = await import('tar');
  const problems: Error[] = [];
  // In strict mode, a member that would leave the folder, by its name or through a link, is an error.
  const unpacker = new UnpackSync({ cwd: destination, strict: true, preserveOwner: false });
  unpacker.on('error', (error: Error & { path?: string }) => {
    problems.push(error.path ? new Error(`${error.message} (${error.path})`) : error);
  });
  unpacker.end(bytes);
  if (problems[0]) throw problems[0];
}

async function decompressed(path: string, bytes: Buffer, env: Environment): Promise<Buffer> {
  const start = bytes.toString('latin1', 0, 8);
  const program = COMPRESSORS.find(([signature]) => start.startsWith(signature))?.[1];
  if (!program) return bytes;
  const { status, startError, stdoutBytes, stderr } = await run([program, '-dc'], { input: bytes, env });
  if (startError) fail(`${program} is needed to unpack ${path}`, { requirement: { kind: 'program', name: program } });
  if (status !== 0) throw new Error(stderr.trim());
  return stdoutBytes;
}

/** Unpacks a zip or tar archive into a new folder. */
export async function unpackArchive(path: string, destination: string, env: Environment): Promise<void> {
  const bytes = files.readBytes(path) ?? fail(`there is no file ${path}`);
  files.makeDirectory(destination);
  try {
    if (bytes.toString('latin1', 0, 2) === 'PK' && (bytes[2] ?? 0) < 9) await unzip(bytes, destination);
    else await untar(await decompressed(path, bytes, env), destination);
  } catch (error) {
    if (error instanceof DiagnosticError || !(error instanceof Error)) throw error;
    fail(`cannot unpack ${path}: ${error.message}`);
  }
}

/** Copies a folder over another. A link in the destination is replaced, never followed. */
export function overlay(from: string, to: string): void {
  if (!files.lstat(to)?.isDirectory()) files.remove(to);
  files.makeDirectory(to);
  for (const entry of files.listDirectory(from)) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) {
      overlay(source, target);
      continue;
    }
    files.remove(target);
    const link = files.readLink(source);
    if (link === undefined) files.copyFile(source, target);
    else symlinkSync(link, target);
  }
}
