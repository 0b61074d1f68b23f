/** Stands in for `git-submodule.sh` in a git checkout. Elsewhere that script starts nothing, and is run as it is. */
import { ESSENTIAL_SUBMODULES } from '../../../../build-defs/script.ts';
import type { Diagnostic } from '../../../host/diagnostics.ts';
import { listDirectory } from '../../../host/files.ts';
import { basename, join } from '../../../host/paths.ts';
import { run } from '../../../host/process.ts';
import { joinWords } from '../../../host/shell-words.ts';
import type { StageContext } from '../../context.ts';
import { wordsOf } from '../escaping.ts';
import type { ToolStandIn } from './tools.ts';

/** Brings the submodules up to date where that is allowed. Returns why the build cannot have them, if it cannot. */
async function prepare(
  { tree, session }: StageContext,
  git: readonly string[],
  action: string,
  wanted: readonly string[],
): Promise<Diagnostic | undefined> {
  const { env, reporter, inputs } = session;
  const update = (paths: readonly string[]): string[] => [
    ...git,
    '-C',
    tree.sourceDir,
    'submodule',
    'update',
    '--init',
    ...paths,
  ];
  const registered = inputs.readIfPresent(join(tree.sourceDir, '.gitmodules')) ?? '';
  const managed = wanted.filter((path) => path !== 'meson' && registered.includes(`path = ${path}\n`));
  if (managed.length === 0) return undefined;
  const { stdout } = await run([...git, 'submodule', 'status', ...managed], { cwd: tree.sourceDir, env });
  const stale = [...stdout.matchAll(/^[-+]\w+ (\S+)/gm)].map(([, path = '']) => path);
  if (stale.length === 0) return undefined;
  const remedy = `Run "${joinWords(update(stale))}"`;
  if (action === 'update' && !session.isTrial) {
    reporter.status(`Updating ${stale.join(', ')}`);
    const { status, stderr } = await run(update(stale), { env });
    const notes = [{ message: stderr.trim() }];
    if (status === 0) return undefined;
    return {
      message: `git could not update ${stale.join(', ')}`,
      notes,
      remedy: `${remedy} where the network can be reached.`,
    };
  }
  const isNeeded = (path: string): boolean => ESSENTIAL_SUBMODULES.test(path) || wanted.length === 1;
  const empty = stale.filter((path) => isNeeded(path) && listDirectory(join(tree.sourceDir, path)).length === 0);
  if (empty.length > 0) return { message: `submodules are empty: ${empty.join(', ')}`, remedy: `${remedy}.` };
  reporter.warning({ message: `submodules are not up to date: ${stale.join(', ')}`, remedy: `${remedy}.` });
  return undefined;
}

export const updateSubmodules: ToolStandIn = async (call, caller, tools) => {
  const [name = '', action = '', ...lists] = call.words;
  const { context } = tools;
  if (basename(name) !== 'git-submodule.sh' || !['update', 'validate'].includes(action) || !context.tree.has('.git'))
    return undefined;
  if (caller.guessing) return { status: 0 };
  const git = wordsOf(call.environment().GIT || 'git');
  const fault = await caller.probes.changingFiles(() => prepare(context, git, action, lists.flatMap(wordsOf)));
  call.files.disk.forget();
  const lookup = { kind: 'command', name: 'git submodule', found: !fault, value: '1' } as const;
  const causes = tools.answered('Submodules', lookup, call, caller, fault);
  return { status: fault ? 1 : 0, stderr: fault && `${fault.message}\n`, causes };
};
