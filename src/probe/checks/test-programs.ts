/** Starting the programs that checks have built. */
import type { Founded } from '../cache/cache.ts';
import { content } from '../cache/stamps.ts';
import type { Ticket } from '../scheduler.ts';
import type { RunResult } from '../types.ts';
import type { Job } from './plan.ts';
import type { Tools } from './verdict.ts';

export async function runProgram(
  command: readonly string[],
  { title }: Job,
  { workshop }: Tools,
  ticket: Ticket,
): Promise<RunResult> {
  const { scratch, session, scheduler } = workshop;
  const request = { work: 'quick', ticket, title, cwd: scratch, env: session.env, mayCrash: true } as const;
  const { status, stdout, stderr } = await scheduler.run(command, request);
  return { status, stdout, stderr: stderr.includes(scratch) ? workshop.tidy(stderr) : stderr };
}

/** For a program that at most prints constants. It does so again as long as the loader finds the same libraries. */
export async function runHarmlessProgram(
  path: string,
  job: Job,
  tools: Tools,
  ticket: Ticket,
): Promise<Founded<RunResult>> {
  const { workshop } = tools;
  const startedAt = Date.now();
  const value = await runProgram([path], job, tools, ticket);
  if (value.status !== 0) return { value, basis: undefined };
  const basis = workshop.cache.observe(startedAt, () => [
    ...workshop.programs.of(path).filter((input) => input !== content(path)),
    content('/etc/ld.so.cache'),
  ]);
  return { value, basis };
}
