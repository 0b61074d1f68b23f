/** Moves a subproject's git working copy to another revision, and keeps the user's work in it. */
import { fail } from '../../host/diagnostics.ts';
import { withoutCredentials } from '../../host/download/redaction.ts';
import { exists } from '../../host/files.ts';
import { join, resolve } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import { isCommitId, operand, repositoryOf, runTool } from './checkout.ts';
import { type FetchSettings, HASH_FILE, type Wrap } from './wrap.ts';

const ALL_BUT_HASH = ['--', '.', `:!/${HASH_FILE}`];
const UNFINISHED = { 'rebase-merge': 'rebase', 'rebase-apply': 'rebase', MERGE_HEAD: 'merge' };
const REFERENCE_MAPS = ['--refmap=+refs/heads/*:refs/remotes/origin/*', '--refmap=+refs/tags/*:refs/tags/*'];

/** Without a repository of its own, git would work on the main project's. */
export const isWorkingCopy = (root: string): boolean => exists(join(root, '.git'));

export class WorkingCopy {
  /** Whether the files that the wrap has added or patched may be gone. */
  isStripped = false;

  readonly #wrap: Wrap;
  readonly #root: string;
  readonly #settings: FetchSettings;

  constructor(wrap: Wrap, root: string, settings: FetchSettings) {
    this.#wrap = wrap;
    this.#root = root;
    this.#settings = settings;
  }

  get revision(): string {
    const revision = operand(this.#wrap, 'revision');
    return revision.toUpperCase() === 'HEAD' ? 'HEAD' : revision;
  }

  describe(): Promise<string> {
    return this.#git('log', '-1', '--format=at %h%d %s');
  }

  async checkOut(name: string, create: boolean): Promise<void> {
    await this.#refuseUnfinished();
    if (!create) await this.#refuseLooseCommits();
    await this.#stash();
    const checkOut = this.#git('checkout', '-q', '--ignore-other-worktrees', ...(create ? ['-b'] : []), name, '--');
    await checkOut.catch(async (error: unknown) => {
      if (this.isStripped) await this.#unstash();
      throw error;
    });
  }

  /** Follows the wrap's revision. A branch of the user's own is rebased onto it, unless `reset` says to leave it. */
  async update(reset: boolean): Promise<void> {
    await this.#refuseUnfinished();
    await (reset ? this.#setOrigin() : this.#checkOrigin());
    const commit = await this.#fetch();
    const branch = await this.#ask('symbolic-ref', '-q', '--short', 'HEAD');
    if (branch !== this.revision && (reset || !branch || (await this.#followsOrigin(branch)))) {
      if (!reset) await this.#refuseLooseCommits(commit);
      await this.#switchTo(commit);
    }
    if (reset) {
      await this.#stash();
      await this.#git('reset', '-q', '--hard', commit);
      this.isStripped = true;
    } else await this.#rebase(commit);
    await this.#git('submodule', 'update', '--checkout', '--recursive');
  }

  #git(...args: string[]): Promise<string> {
    return runTool(`git failed in ${this.#root}`, ['git', ...args], this.#root, this.#settings.env);
  }

  /** Nothing when git says no. */
  async #ask(...args: string[]): Promise<string | undefined> {
    const { status, stdout } = await run(['git', ...args], { cwd: this.#root, env: this.#settings.env });
    return status === 0 ? stdout.trim() : undefined;
  }

  async #refuseUnfinished(): Promise<void> {
    const folder = resolve(this.#root, await this.#git('rev-parse', '--git-dir'));
    const [, what] = Object.entries(UNFINISHED).find(([name]) => exists(join(folder, name))) ?? [];
    if (what) fail(`a ${what} is under way in ${this.#root}`, { remedy: 'Finish it or abort it first.' });
  }

  /** Most subprojects have a detached head, and a commit made there is on no branch. */
  async #refuseLooseCommits(...kept: string[]): Promise<void> {
    const loose = new Set(
      (await this.#git('rev-list', 'HEAD', '--not', '--branches', '--tags', '--remotes', ...kept)).split('\n'),
    );
    // A commit that was fetched by its id is on no branch either, but the head only ever moved to it.
    const moves = ['checkout:', 'clone:', 'reset:', 'rebase'];
    const made = (await this.#git('log', '--walk-reflogs', '--format=%H %gs', 'HEAD'))
      .split('\n')
      .map((line) => line.split(' '))
      .find(([commit = '', action = '']) => loose.has(commit) && !moves.includes(action));
    if (!made) return;
    fail(`${this.#root} has commits that are on no branch`, {
      remedy: 'Run "git switch -c NAME" there to keep them.',
    });
  }

  async #checkOrigin(): Promise<void> {
    const origin = await this.#git('config', '--get', 'remote.origin.url');
    if (this.#isOurs(origin)) return;
    const [from, to] = [origin, operand(this.#wrap, 'url')].map(withoutCredentials);
    fail(`the url of ${this.#wrap.name} has changed from ${from} to ${to}`, { remedy: 'Add --reset to follow it.' });
  }

  #isOurs(url: string | undefined): boolean {
    const known = [operand(this.#wrap, 'url'), repositoryOf(this.#wrap, this.#root)];
    return url !== undefined && (known.includes(url) || url === this.#wrap.entries.get('push-url')?.value);
  }

  async #setOrigin(): Promise<void> {
    await this.#git('remote', 'set-url', 'origin', repositoryOf(this.#wrap, this.#root));
    if (this.#wrap.entries.get('push-url')?.value)
      await this.#git('remote', 'set-url', '--push', 'origin', operand(this.#wrap, 'push-url'));
  }

  /** Such a branch is an earlier revision of the wrap, and not the user's. */
  async #followsOrigin(branch: string): Promise<boolean> {
    const remote = await this.#ask('config', '--get', `branch.${branch}.remote`);
    return remote !== undefined && this.#isOurs(await this.#ask('config', '--get', `remote.${remote}.url`));
  }

  /** Returns the commit that the revision stands for now. */
  async #fetch(): Promise<string> {
    const { revision } = this;
    // A commit cannot change, so one that is here needs no network.
    const present = isCommitId(revision) && (await this.#ask('rev-parse', '-q', '--verify', `${revision}^{commit}`));
    if (present) return present;
    await this.#git('fetch', '-q', ...REFERENCE_MAPS, 'origin', revision);
    return this.#git('rev-parse', 'FETCH_HEAD^{commit}');
  }

  async #switchTo(commit: string): Promise<void> {
    if (this.revision === 'HEAD') return;
    if (this.revision === commit && (await this.#git('rev-parse', 'HEAD')) === commit && !(await this.#isOnBranch()))
      return;
    await this.#stash();
    const checkOut = (name: string) => this.#git('checkout', '-q', '--ignore-other-worktrees', name, '--');
    // A shallow clone knows only one branch by name.
    await checkOut(this.revision).catch(() => checkOut(commit));
  }

  async #isOnBranch(): Promise<boolean> {
    return (await this.#ask('symbolic-ref', '-q', 'HEAD')) !== undefined;
  }

  async #stash(): Promise<void> {
    if (!(await this.#git('status', '--porcelain', ...ALL_BUT_HASH))) return;
    await this.#git('stash', 'push', '-q', '--all', ...ALL_BUT_HASH);
    this.isStripped = true;
    this.#settings.say(`${this.#wrap.name}: local changes are kept in "git stash"`);
  }

  async #unstash(): Promise<void> {
    await this.#git('stash', 'pop', '-q', '--index');
    this.isStripped = false;
    this.#settings.say(`${this.#wrap.name}: they are back in place`);
  }

  async #rebase(commit: string): Promise<void> {
    try {
      await this.#git('rebase', '-q', '--autostash', commit);
    } catch (error) {
      await this.#ask('rebase', '--abort');
      throw error;
    }
    if (!(await this.#git('ls-files', '--unmerged'))) return;
    fail(`the local changes in ${this.#root} conflict with ${this.revision}`, {
      remedy: 'Resolve the conflicts there. The changes are also kept in "git stash".',
    });
  }
}
