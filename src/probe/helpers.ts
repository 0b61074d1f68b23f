/** Runs of programs that have no side effects, such as `python --version`. */
import { listDirectory, makeDirectory, realPath, stat, writeFile } from '../host/files.ts';
import { findOnPath } from '../host/path-search.ts';
import { basename, resolve } from '../host/paths.ts';
import type { Founded } from './cache/cache.ts';
import { holdsMark, LOADER_VARIABLES } from './cache/program-inputs.ts';
import {
  importedFiles,
  PYTHON_TRACING,
  pathFileInputs,
  pythonVariables,
  withoutPythonTrace,
} from './cache/python-inputs.ts';
import { content, type Input } from './cache/stamps.ts';
import type { Ticket } from './scheduler.ts';
import { isListed } from './shortcuts/flags.ts';
import { KNOWN_HELPERS } from './shortcuts/table.ts';
import type { HelperRequest, RunResult } from './types.ts';
import { pickVariables, type Workshop } from './workshop.ts';

const LOCALE_VARIABLES = ['LANG', 'LC_ALL', 'LC_CTYPE', 'LC_MESSAGES'];

function treeInputs(path: string, visited = new Set<string>()): Input[] {
  const status = stat(path);
  const identity = `${status?.dev}:${status?.ino}`;
  if (!status?.isDirectory() || visited.has(identity)) return [content(path)];
  visited.add(identity);
  const entries = listDirectory(path).filter(({ name }) => name !== '__pycache__');
  return [content(path), ...entries.flatMap(({ name }) => treeInputs(`${path}/${name}`, visited))];
}

function scratchDirectory(workshop: Workshop, files: Readonly<Record<string, string>>): string {
  const directory = workshop.newFile('dir');
  makeDirectory(directory);
  for (const [name, text] of Object.entries(files)) writeFile(`${directory}/${name}`, text);
  return directory;
}

export const helperTitle = ({ command }: HelperRequest): string =>
  [basename(command[0] ?? ''), ...command.slice(1, 3)].join(' ').replace(/\s+/g, ' ').slice(0, 60);

function reasonNotToKeep(
  path: string,
  { coverProgram, knownFailure }: NonNullable<HelperRequest['inputs']>,
  { status, stderr }: RunResult,
): string | undefined {
  const explained = status === 0 || (status === 1 && knownFailure !== undefined && stderr.includes(knownFailure));
  if (!explained) return `${path} failed for a cause that is not watched`;
  const known =
    coverProgram || KNOWN_HELPERS.some(({ names, marks }) => isListed(names, basename(path)) && holdsMark(path, marks));
  return known ? undefined : `${path} is not a known program, and may start another`;
}

export async function runHelper(workshop: Workshop, request: HelperRequest, ticket: Ticket): Promise<RunResult> {
  const { cache, scheduler, session } = workshop;
  const { command, cwd, scratch, stdin: input, inputs, timeoutSeconds } = request;
  // This leaves messages untranslated, and the encoding of file names as it is.
  const env = { ...session.env, LANGUAGE: 'C', ...request.env };
  const name = command[0] ?? '';
  const path = findOnPath(basename(name) === name ? name : resolve(cwd ?? '', name), env);
  const absolute = (file: string): string => resolve(cwd ?? '', file);
  const traced = inputs?.python && cache.enabled;
  const compute = async (): Promise<Founded<RunResult>> => {
    const title = helperTitle(request);
    const own = scratch && scratchDirectory(workshop, scratch);
    const result = await scheduler.run(command, {
      work: 'slow',
      mayCrash: true,
      ticket,
      title,
      cwd: own ?? cwd,
      env: traced ? { ...env, ...PYTHON_TRACING } : env,
      input,
      timeoutSeconds,
    });
    const tidy = (output: string): string =>
      own ? output.replaceAll(realPath(own), '.').replaceAll(own, '.') : output;
    const value = {
      status: result.status,
      stdout: tidy(result.stdout),
      stderr: tidy(traced ? withoutPythonTrace(result.stderr) : result.stderr),
    };
    if (!inputs || !path || !cache.enabled) return { value, basis: undefined };
    const reason = reasonNotToKeep(path, inputs, value);
    if (reason !== undefined) {
      workshop.noteDeclined(title, [{ shortcut: 'cache', reason }]);
      return { value, basis: undefined };
    }
    const basis = cache.observe(result.startedAt, () => {
      const imported = traced ? importedFiles(result.stderr) : [];
      if (!imported) return undefined;
      const files = [...(inputs.files ?? []), ...(inputs.discovered?.(value) ?? [])].map(absolute);
      return [
        ...workshop.programs.of(path),
        ...[...files, ...imported, ...(traced ? files.flatMap(pathFileInputs) : [])].map(content),
        ...(inputs.trees ?? []).flatMap((tree) => treeInputs(absolute(tree))),
      ];
    });
    return { value, basis };
  };
  if (!inputs) return (await compute()).value;
  const variables = pickVariables(env, [
    ...LOADER_VARIABLES,
    ...LOCALE_VARIABLES,
    ...(inputs.python ? pythonVariables(env) : []),
    ...(inputs.variables ?? []),
    ...Object.keys(request.env ?? {}),
  ]);
  const key = [path, command, cwd, scratch, input, variables, inputs.files?.map(absolute), inputs.trees?.map(absolute)];
  // A helper such as Sphinx has thousands of inputs, which runs that do not need it should not have to load.
  const shelf = { label: basename(name), identity: inputs.trees };
  return (await cache.remember(shelf, key, compute, { ticket })).value;
}
