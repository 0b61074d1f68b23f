/** Runs of programs that have no side effects, such as `python --version`. */
import { listDirectory, makeDirectory, realPath, stat, writeFile } from '../host/files.ts';
import { findOnPath } from '../host/path-search.ts';
import { basename, resolve } from '../host/paths.ts';
import type { Founded } from './cache/cache.ts';
import { LOADER_VARIABLES } from './cache/program-inputs.ts';
import { content, type Input } from './cache/stamps.ts';
import { INTERRUPTED } from './mishaps.ts';
import type { Ticket } from './scheduler.ts';
import type { HelperRequest, RunResult } from './types.ts';
import { pickVariables, type Workshop } from './workshop.ts';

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

export function runHelper(workshop: Workshop, request: HelperRequest, ticket: Ticket): Promise<Founded<RunResult>> {
  const { cache, scheduler, programs, session } = workshop;
  const { command, cwd, scratch, stdin: input, inputs, timeoutSeconds } = request;
  const env = { ...session.env, ...request.env };
  const name = command[0] ?? '';
  const path = findOnPath(basename(name) === name ? name : resolve(cwd ?? '', name), env);
  const absolute = (file: string): string => resolve(cwd ?? '', file);
  const compute = async (): Promise<Founded<RunResult>> => {
    const title = helperTitle(request);
    const own = scratch && scratchDirectory(workshop, scratch);
    const result = await scheduler.run(command, {
      work: 'slow',
      mayCrash: true,
      ticket,
      title,
      cwd: own ?? cwd,
      env,
      input,
      timeoutSeconds,
    });
    const tidy = (output: string): string =>
      own ? output.replaceAll(realPath(own), '.').replaceAll(own, '.') : output;
    const value = { status: result.status, stdout: tidy(result.stdout), stderr: tidy(result.stderr) };
    const mishap = result.status > 125 || (result.status !== 0 && INTERRUPTED.test(result.stderr));
    if (!inputs || !path || mishap) return { value, basis: undefined };
    const basis = cache.observe(result.startedAt, () => [
      ...programs.of(path),
      ...[...(inputs.files ?? []), ...(inputs.discovered?.(value) ?? [])].map((file) => content(absolute(file))),
      ...(inputs.trees ?? []).flatMap((tree) => treeInputs(absolute(tree))),
    ]);
    return { value, basis };
  };
  if (!inputs) return compute();
  const variables = pickVariables(env, [
    ...LOADER_VARIABLES,
    ...(inputs.variables ?? []),
    ...Object.keys(request.env ?? {}),
  ]);
  const key = [path, command, cwd, scratch, input, variables, inputs.files?.map(absolute), inputs.trees?.map(absolute)];
  // A helper such as Sphinx has thousands of inputs, which runs that do not need it should not have to load.
  return cache.remember({ label: basename(name), identity: inputs.trees }, key, compute);
}
