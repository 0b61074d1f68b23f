/** The scratch files that one compiler run reads and writes. */
import { readStart, writeFile } from '../../host/files.ts';
import { basename } from '../../host/paths.ts';
import type { Compiler, Failure } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { type Job, SOURCE_EXTENSION } from './plan.ts';

const OLD_OUTPUT = 'an earlier output\n';

/** Returns the new folder that it is in, and its path. */
function writeNamed(name: string, content: string | Buffer, workshop: Workshop): [folder: string, path: string] {
  const folder = `${workshop.newFile('named')}/`;
  writeFile(folder + basename(name), content);
  return [folder, folder + basename(name)];
}

const mapsFileNames = ({ id, version, apple }: Compiler): boolean =>
  Number.parseInt(version, 10) >= (id === 'gcc' ? 8 : apple ? 13 : 10);

/** The source's path, and the flags with the paths of the files that they name. */
export function writeInputs(job: Job, workshop: Workshop): Pick<Job, 'source' | 'before' | 'after'> {
  const paths = new Map<string, string>();
  for (const [name, content] of Object.entries(job.files ?? {})) {
    paths.set(name, writeNamed(name, Buffer.from(content, 'latin1'), workshop)[1]);
  }
  const relocate = (word: string): string =>
    word.startsWith('-Wl,') ? word.replace(/[^,=]+/g, (piece) => paths.get(piece) ?? piece) : (paths.get(word) ?? word);
  const [before, after] = [job.before.map(relocate), job.after.map(relocate)];
  const { name, file } = job;
  if (file !== undefined || name === '-' || job.onlyLinks) return { source: file ?? '-', before, after };
  if (name === undefined) {
    const source = workshop.newFile(SOURCE_EXTENSION[job.compiler.language]);
    writeFile(source, job.source);
    return { source, before, after };
  }
  const [folder, source] = writeNamed(name, job.source, workshop);
  // So the output has the name in `__FILE__` and in its debugging information.
  const map = `-ffile-prefix-map=${folder}=${name.slice(0, -basename(name).length)}`;
  if (mapsFileNames(job.compiler) && map.split('=').length === 3) after.push(map);
  return { source, before, after };
}

/** Whether a failure removes an old output depends on the tools and on the step, so a script's command is given one. */
export function newOutput(job: Job, workshop: Workshop): string {
  const path = workshop.newFile(job.mode === 'link' ? 'exe' : 'o');
  if (job.inBuildDir && job.mode !== 'preprocess') writeFile(path, OLD_OUTPUT, 0o755);
  return path;
}

export function failureOf(job: Job, status: number, output: string): Failure | undefined {
  if (status === 0 || !job.inBuildDir) return undefined;
  return { status, keepsOutput: readStart(output, OLD_OUTPUT.length)?.toString() === OLD_OUTPUT };
}
