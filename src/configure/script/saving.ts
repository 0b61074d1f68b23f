/** Puts a script's staged files on the disk, through the undo log. */
import { OWN_PATHS, SCRATCH_FOLDER } from '../../../build-defs/script.ts';
import { fail } from '../../host/diagnostics.ts';
import { isDirectory, listDirectory, lstat, makeDirectory, readBytes, writeFile } from '../../host/files.ts';
import { basename, join, onWindows } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import type { Probes } from '../../probe/types.ts';
import { bytesOfText, hasEscapes, unescapeCharacters } from '../../shell/bytes.ts';
import type { Change, StagedFiles } from '../../shell/staged-files.ts';
import { assignmentLines } from '../build-directory/makefiles.ts';
import { asShellWords } from './escaping.ts';

const LOG = 'config.log';

/** Make takes these for files, and no shell ever sees them. */
const PATH_VARIABLE = /(?:PATH|DIR|dir)$/;

/** A value with escapes is text of the user's, which make must not expand nor a recipe split. */
function plainMakefile(text: string): string {
  return text.replace(/^(\w+)=(.*)$/gm, (line, name: string, value: string) => {
    if (!hasEscapes(value)) return line;
    const plain = unescapeCharacters(value);
    const needsQuotes =
      !PATH_VARIABLE.test(name) && (/FLAGS$/.test(name) || hasEscapes(value.replace(/[\udc23\udc24]/gu, '')));
    return assignmentLines(name, plain, needsQuotes ? asShellWords(value) : plain).join('\n');
  });
}

/** Only a link of an earlier run may give way. On Windows, a copy may stand in for one. */
function refuseToReplace(path: string): void {
  const status = lstat(path);
  if (onWindows || !status || status.isSymbolicLink() || (status.isDirectory() && listDirectory(path).length === 0))
    return;
  fail(`${path} is in the way of a link to the source tree, and tsconfigure did not make it`, {
    remedy: 'Move it, or choose another directory with --build-dir=DIR.',
  });
}

async function apply([path, file]: Change, { outputs }: Session): Promise<void> {
  if (file === 'removed') {
    if (lstat(path)) outputs.remove(path);
  } else if (file.kind === 'link') {
    refuseToReplace(path);
    outputs.link(path, unescapeCharacters(file.target ?? ''));
  } else if (file.kind === 'directory') {
    if (lstat(path)) outputs.remove(path);
    makeDirectory(path);
  } else {
    const text = typeof file.content === 'object' ? await file.content.load() : (file.content ?? '');
    if (isDirectory(path)) outputs.remove(path);
    outputs.write(path, bytesOfText(basename(path).endsWith('.mak') ? plainMakefile(text) : text), file.mode);
    if (file.touched) outputs.touch(path);
  }
}

/** People and CI jobs look here, above all after a failure, so this file is not rolled back. */
export function saveLog(files: StagedFiles, { buildDir }: Session): void {
  const path = join(buildDir, LOG);
  const content = files.staged(path)?.content;
  if (typeof content !== 'string') return;
  const bytes = bytesOfText(content);
  if (!readBytes(path)?.equals(bytes)) writeFile(path, bytes);
}

/** `scratch`: the test programs too, which only a program that the script starts can want. */
export async function saveFiles(files: StagedFiles, session: Session, probes: Probes, scratch: boolean): Promise<void> {
  const isBelow = (path: string, name: string): boolean => `${path}/`.startsWith(`${session.buildDir}/${name}/`);
  const changes = files.changes().filter(([path]) => scratch || !isBelow(path, SCRATCH_FOLDER));
  const wanted = changes.filter(([path]) => ![LOG, ...OWN_PATHS].some((name) => isBelow(path, name)));
  saveLog(files, session);
  // A compiler's output is a probe, and is had before the probes are told that files change.
  for (const [, file] of wanted) if (file !== 'removed' && typeof file.content === 'object') await file.content.load();
  const write = async (): Promise<void> => {
    for (const change of wanted) await apply(change, session);
  };
  const paths = wanted.map(([path]) => path);
  // A link is replaced, and not written through, so what counts is the directory that it is in.
  if (wanted.length > 0)
    await probes.changingFiles(
      write,
      paths.map((path) => `${path}~`),
    );
  files.saved(changes);
}
