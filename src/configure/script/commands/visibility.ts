/** What a probe and a script can see of each other. A probe reads the disk, and its messages are not word for word. */
import { delimiter } from 'node:path';
import type { Environment } from '../../../host/environment.ts';
import { dirname, isAbsolute, isInside } from '../../../host/paths.ts';
import type { RunResult } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { Disk } from '../../../shell/disk.ts';
import { pathFrom } from '../../../shell/paths.ts';
import { StagedFiles } from '../../../shell/staged-files.ts';
import type { Stream } from '../../../shell/streams.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';

/** Whether the text is dropped, or goes into the log that is for people. */
export function isUnread(stream: Stream | undefined): boolean {
  return stream?.kind === 'null' || (stream?.kind === 'file' && stream.path.endsWith('/config.log'));
}

/** Where a name leads for the script, as a path outside the shell. */
export function realPathOf({ files, cwd }: ProgramCall, name: string): string | undefined {
  const path = files.realPath(pathFrom(cwd, name));
  return path && unescapeCharacters(path);
}

/** Whether the script has changed anything at or below these real paths. */
export function hasChangedAny({ files }: ProgramCall, paths: readonly string[]): boolean {
  return files.changes().some(([changed]) => paths.some((path) => changed.startsWith(path) && isInside(path, changed)));
}

/** Each disk without any staged file. It remembers the directories that it has walked. */
const bareDisks = new WeakMap<Disk, StagedFiles>();

/** Whether the disk has all that the script has at these paths, and below them. */
export function areOnDisk(call: ProgramCall, names: readonly string[]): boolean {
  const { files, cwd } = call;
  const unchanged = bareDisks.get(files.disk) ?? new StagedFiles(files.disk, files.umask);
  bareDisks.set(files.disk, unchanged);
  const paths = names.map((name) => pathFrom(cwd, name));
  const reals = paths.map((path) => files.realPath(path));
  // The way there may lead through a link or a folder that is only staged.
  if (paths.some((path, index) => unchanged.realPath(path) !== reals[index])) return false;
  return !hasChangedAny(
    call,
    reals.flatMap((real) => (real === undefined ? [] : unescapeCharacters(real))),
  );
}

/** The name under which a probe finds the program that the script would start. */
export function programFor(call: ProgramCall, env: Environment): string | undefined {
  if (call.path === undefined || !areOnDisk(call, [call.path])) return undefined;
  const [name, path] = [unescapeCharacters(call.words[0] ?? ''), unescapeCharacters(call.path)];
  const folders = (env.PATH ?? '').split(delimiter);
  // A probe starts relative entries elsewhere.
  const earlier = folders.includes(dirname(path)) ? folders.slice(0, folders.indexOf(dirname(path))) : folders;
  const mayHideAnother = call.files.changes().some(([changed]) => changed.endsWith(`/${name}`));
  return name.includes('/') || mayHideAnother || !earlier.every((folder) => isAbsolute(folder)) ? path : name;
}

/** A program's own output. Undefined where decoding may have changed it, or the order of its two streams counts. */
export function printedResult(call: ProgramCall, { status, stdout, stderr }: RunResult): Result | undefined {
  if (/[^\0-\x7f]/.test(stdout + stderr)) return undefined;
  if (stdout && stderr && call.joinsOutputs && !isUnread(call.outputs[0])) return undefined;
  const { disk } = call.files;
  return { status, stdout: disk.toScript(stdout), stderr: disk.toScript(stderr) };
}
