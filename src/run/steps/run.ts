/** Runs a build step's program with what a shell would otherwise have to arrange. */
import { applyEnvironment, type EnvironmentChange } from '../../graph/environment.ts';
import { fail, failUsage } from '../../host/diagnostics.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { copyFile, copyTimes, readBytes, remove, writeFileAtomically } from '../../host/files.ts';
import { run, runInForeground } from '../../host/process.ts';
import { writeTo } from '../../host/standard-streams.ts';

export const readRequired = (path: string): Buffer => readBytes(path) ?? fail(`there is no file ${path}`);

/** An output that stays the same keeps its time, so that Ninja rebuilds nothing after it. */
export function writeIfChanged(path: string, content: Buffer): void {
  if (!readBytes(path)?.equals(content)) writeFileAtomically(path, content);
}

/** Takes `[--env JSON] [--capture FILE] [--feed FILE] [--remove FILE] -- COMMAND...`, or `--from FILE` with those. */
export async function runStep(given: readonly string[]): Promise<number> {
  const args: readonly string[] = given[0] === '--from' ? JSON.parse(readRequired(given[1] ?? '').toString()) : given;
  const options = new Map<string, string>();
  let next = 0;
  for (; next < args.length && args[next] !== '--'; next += 2) options.set(args[next] ?? '', args[next + 1] ?? '');
  const command = args.slice(next + 1);
  if (command.length === 0) failUsage('there is no command after "--"');

  const changes: EnvironmentChange[] = JSON.parse(options.get('--env') ?? '[]');
  const env = applyEnvironment(copyEnvironment(), changes);
  const [capture, feed, stale] = ['--capture', '--feed', '--remove'].map((name) => options.get(name));
  if (stale !== undefined) remove(stale);
  if (capture === undefined && feed === undefined) return runInForeground(command, { env });

  const result = await run(command, { env, input: feed === undefined ? undefined : readRequired(feed) });
  writeTo(process.stderr, result.stderr);
  if (capture === undefined || result.status !== 0) writeTo(process.stdout, result.stdoutBytes);
  else writeIfChanged(capture, result.stdoutBytes);
  return result.status;
}

/** Takes `INPUT OUTPUT`. The old output goes first, as it may be read-only. */
export function copyStep([input = '', output = '']: readonly string[]): number {
  remove(output);
  copyFile(input, output);
  copyTimes(input, output);
  return 0;
}
