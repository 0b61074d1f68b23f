/** Subprojects that come from version control. */
import { fail } from '../../host/diagnostics.ts';
import { withoutCredentials } from '../../host/download/redaction.ts';
import type { Environment } from '../../host/environment.ts';
import { exists, makeDirectory, realPath } from '../../host/files.ts';
import { basename, dirname, isAbsolute, join, resolve } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import { joinWords } from '../../host/shell-words.ts';
import { type FetchSettings, neededEntry, refuseOffline, type Wrap } from './wrap.ts';

/** Returns what the program printed. */
export async function runTool(
  failure: string,
  command: readonly string[],
  cwd: string,
  env: Environment,
): Promise<string> {
  const { status, startError, stdout, stderr } = await run(command, { cwd, env });
  const [name = ''] = command;
  if (startError) fail(`${failure}: ${name} was not found`, { requirement: { kind: 'program', name } });
  if (status === 0) return stdout.trim();
  const message = `${joinWords(command.map(withoutCredentials))}\n${withoutCredentials(stdout + stderr).trim()}`;
  fail(failure, { notes: [{ message }] });
}

/** An entry that goes on a command line, where it must not pass for a flag. */
export function operand(wrap: Wrap, key: string): string {
  const value = neededEntry(wrap, key);
  return value.startsWith('-') ? fail(`${key} cannot start with "-"`, { place: wrap.entries.get(key)?.place }) : value;
}

export const isCommitId = (revision: string): boolean => /^([\da-f]{40}|[\da-f]{64})$/i.test(revision);

const wantsShallowCommit = (wrap: Wrap): boolean =>
  Boolean(wrap.entries.get('depth')?.value) && isCommitId(operand(wrap, 'revision'));

/** Git runs in a temporary folder, so a relative path is resolved for it. */
export function repositoryOf(wrap: Wrap, root: string): string {
  const url = operand(wrap, 'url');
  if (isAbsolute(url) || /^[^/]*:/.test(url)) return url;
  // Meson clones from the folder of subprojects, but fetches one commit from inside the subproject.
  const home = realPath(dirname(root));
  const bases = [...(wantsShallowCommit(wrap) ? [join(home, basename(root))] : []), home, realPath(wrap.home)];
  return bases.map((base) => resolve(base, url)).find((path) => exists(path) || exists(`${path}.git`)) ?? url;
}

async function cloneWithGit(
  wrap: Wrap,
  root: string,
  finalRoot: string,
  failure: string,
  { env }: FetchSettings,
): Promise<void> {
  const revision = operand(wrap, 'revision');
  const depth = wrap.entries.get('depth')?.value ? [`--depth=${operand(wrap, 'depth')}`] : [];
  const head = revision.toLowerCase() === 'head';
  const home = realPath(dirname(finalRoot));
  const url = repositoryOf(wrap, finalRoot);
  const git = (...args: string[]) => runTool(failure, ['git', ...args], root, env);
  const clone = (...args: string[]) => runTool(failure, ['git', 'clone', '-q', ...args, url, root], home, env);
  const fetchRevision = async (): Promise<void> => {
    await git('fetch', '-q', ...depth, 'origin', revision);
    await git('checkout', '-q', 'FETCH_HEAD', '--');
  };
  if (wantsShallowCommit(wrap)) {
    makeDirectory(root);
    await git('init', '-q');
    await git('remote', 'add', 'origin', url);
    await fetchRevision();
  } else if (head || depth.length > 0) {
    await clone(...depth, ...(head ? [] : ['--branch', revision]));
  } else {
    await clone();
    // A commit that no branch holds does not come with the clone.
    await git('checkout', '-q', revision, '--').catch(fetchRevision);
  }
  if (wrap.entries.get('clone-recursive')?.value.toLowerCase() === 'true') {
    await git('submodule', 'update', '--init', '--checkout', '--recursive', ...depth);
  }
  if (wrap.entries.get('push-url')?.value)
    await git('remote', 'set-url', '--push', 'origin', operand(wrap, 'push-url'));
}

/** Makes `root`, which will be moved to `finalRoot`. */
export async function checkOut(wrap: Wrap, root: string, finalRoot: string, settings: FetchSettings): Promise<void> {
  if (settings.offline) refuseOffline(wrap, settings);
  const [url, revision] = [operand(wrap, 'url'), operand(wrap, 'revision')];
  const failure = `cannot fetch the subproject ${wrap.name} from ${withoutCredentials(url)}`;
  settings.say(`Fetching ${withoutCredentials(url)}`);
  if (wrap.kind === 'git') return cloneWithGit(wrap, root, finalRoot, failure, settings);
  const command = wrap.kind === 'hg' ? ['hg', 'clone', '--updaterev'] : ['svn', 'checkout', '--revision'];
  await runTool(failure, [...command, revision, url, root], wrap.home, settings.env);
}

/** Fills a folder that is a git submodule and has not been checked out. Returns whether it was one. */
export async function initSubmodule(root: string, { env, offline, say }: FetchSettings): Promise<boolean> {
  const [cwd, name] = [dirname(root), basename(root)];
  const { status, stdout } = await run(['git', 'submodule', 'status', '--', name], { cwd, env });
  if (status !== 0 || !stdout.startsWith('-')) return false;
  const command = ['git', '-C', cwd, 'submodule', 'update', '--init', '--', name];
  if (offline) {
    fail(`the subproject ${name} is a git submodule whose folder is empty, and downloading is disabled`, {
      remedy: `Run "${joinWords(command)}".`,
    });
  }
  say(`Checking out the submodule ${name}`);
  await runTool(`cannot check out the submodule ${name}`, command, cwd, env);
  return true;
}
