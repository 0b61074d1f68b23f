/** What a probe and a script can see of each other. A probe reads the disk, and its messages are not word for word. */
import { exists, realPath } from '../../../host/files.ts';
import { isInside } from '../../../host/paths.ts';
import type { RunResult } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import { pathFrom } from '../../../shell/staged-files.ts';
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

/** Whether the disk has all that the script has at these paths, and below them. */
export function areOnDisk(call: ProgramCall, names: readonly string[]): boolean {
  const changed = call.files.changes().map(([path]) => path);
  return names.every((name) => {
    const written = unescapeCharacters(pathFrom(call.cwd, name));
    const real = realPathOf(call, name);
    if (real === undefined || !call.files.status(real)) return !exists(written);
    if (changed.some((path) => path.startsWith(real) && isInside(real, path))) return false;
    // The way there may lead through a link or a folder that is only staged.
    return real === written || (exists(written) && realPath(written) === real);
  });
}

/** The name under which a probe finds the program that the script would start. */
export function programFor(call: ProgramCall, findProgram: (name: string) => string | undefined): string | undefined {
  if (call.path === undefined || !areOnDisk(call, [call.path])) return undefined;
  const [name, path] = [unescapeCharacters(call.words[0] ?? ''), unescapeCharacters(call.path)];
  return !name.includes('/') && findProgram(name) === path ? name : path;
}

/** A program's own output. Undefined where decoding may have changed it, or the order of its two streams counts. */
export function printedResult(call: ProgramCall, { status, stdout, stderr }: RunResult): Result | undefined {
  if (/[^\0-\x7f]/.test(stdout + stderr)) return undefined;
  if (stdout && stderr && call.joinsOutputs && !isUnread(call.outputs[0])) return undefined;
  const { disk } = call.files;
  return { status, stdout: disk.toScript(stdout), stderr: disk.toScript(stderr) };
}
