/** The git submodules of trees from before wraps. */
import { fail } from '../../../host/diagnostics.ts';
import { listDirectory } from '../../../host/files.ts';
import { join } from '../../../host/paths.ts';
import { run } from '../../../host/process.ts';
import { joinWords } from '../../../host/shell-words.ts';
import type { Variables } from '../../build-directory/makefiles.ts';
import { commandOf, type StageContext } from '../../context.ts';
import type { Script } from '../../script.ts';

/** No build works without these. Any other is a library that the system may have. */
const ESSENTIAL = /keycodemapdb|berkeley-/;

/** The feature that decides whether a library's submodule is wanted, where its name does not. */
const FEATURES: Readonly<Record<string, string>> = { dtc: 'fdt' };

function actionOf({ tree, settings: { flags } }: StageContext): string {
  const flag = flags.last('--with-git-submodules', 'git-update', 'download');
  const named = flag?.spec.toggle ? undefined : flag?.value;
  if (tree.has('.git')) return named ?? (flag?.value === 'false' ? 'validate' : 'update');
  if (named && named !== 'ignore') {
    fail(`${flag?.text} needs a git checkout, and ${tree.sourceDir} has no .git`, { remedy: 'Leave that flag out.' });
  }
  return 'ignore';
}

function wantedSubmodules(script: Script, args: readonly string[]): string[] {
  const named = [...script.text.matchAll(/\bgit_submodules="(?:\$\{?git_submodules\}? )?([\w/.-]+)"/g)];
  return [...new Set(named.map(([, path = '']) => path))].filter((path) => {
    if (path.includes('berkeley-')) return !args.includes('--disable-tcg');
    if (path.includes('vfio-user')) return args.includes('--enable-vfio-user-server');
    const feature = FEATURES[path] ?? path;
    const off = [`--disable-${feature}`, `--enable-${feature}=system`].some((flag) => args.includes(flag));
    return !off && path !== 'meson' && !path.startsWith('roms/');
  });
}

/** Brings the submodules up to date where that is allowed, and returns the Makefile's variables about them. */
export async function prepareSubmodules(
  context: StageContext,
  script: Script,
  args: readonly string[],
): Promise<Variables> {
  const { tree, settings, session, cwd } = context;
  const wanted = wantedSubmodules(script, args);
  const git = commandOf(settings.flags.value('--with-git') || 'git', cwd);
  const action = actionOf(context);
  const command = (paths: readonly string[]): string[] => [
    ...git,
    '-C',
    tree.sourceDir,
    'submodule',
    'update',
    '--init',
    ...paths,
  ];
  const registered = session.inputs.readIfPresent(join(tree.sourceDir, '.gitmodules')) ?? '';
  const managed = action === 'ignore' ? [] : wanted.filter((path) => registered.includes(`path = ${path}\n`));
  if (managed.length > 0) {
    const { stdout } = await run([...git, 'submodule', 'status', ...managed], {
      cwd: tree.sourceDir,
      env: session.env,
    });
    const stale = [...stdout.matchAll(/^[-+]\w+ (\S+)/gm)].map(([, path = '']) => path);
    if (stale.length > 0 && action === 'update') {
      session.reporter.status(`Updating ${stale.join(', ')}`);
      const { status, stderr } = await run(command(stale), { env: session.env });
      if (status !== 0) {
        fail(`git could not update ${stale.join(', ')}`, {
          notes: [{ message: stderr.trim() }],
          remedy: `Run "${joinWords(command(stale))}" where the network can be reached.`,
        });
      }
    } else if (stale.length > 0) {
      session.reporter.warning({
        message: `submodules are not up to date: ${stale.join(', ')}`,
        remedy: `Run "${joinWords(command(stale))}".`,
      });
    }
  }
  const empty = wanted.filter((path) => ESSENTIAL.test(path) && listDirectory(join(tree.sourceDir, path)).length === 0);
  if (empty.length > 0) {
    fail(
      `the submodule ${empty.length > 1 ? 'folders' : 'folder'} ${empty.join(', ')} ${empty.length > 1 ? 'are' : 'is'} empty`,
      {
        remedy: tree.has('.git')
          ? `Run "${joinWords(command(empty))}".`
          : `An archive of the repository lacks submodules. Use a release tarball, or a git clone and "git submodule update --init ${empty.join(' ')}".`,
      },
    );
  }
  return {
    GIT: joinWords(git),
    GIT_SUBMODULES: managed.join(' '),
    GIT_SUBMODULES_ACTION: action,
    GIT_UPDATE: action === 'update' ? 'yes' : 'no',
  };
}
