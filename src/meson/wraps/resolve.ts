/** From the name of a subproject to its folder. */
import { type Diagnostic, fail } from '../../host/diagnostics.ts';
import { exists, isFile, readText } from '../../host/files.ts';
import { join, relative } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context, Project } from '../interpreter/context.ts';
import { optionsOf } from '../options/of-run.ts';
import { wrapsOf } from './providers.ts';
import { HASH_FILE, hashOf, subprojectsCommand } from './wrap.ts';

const mainProject = (project: Project): Project => (project.parent ? mainProject(project.parent) : project);

/** The subproject's root, relative to the source directory. It is fetched if it is not there. */
export async function resolveSubproject(context: Context, name: string): Promise<string> {
  const { run } = context;
  const { sourceDir } = run.request;
  const folder = mainProject(context.project).subprojectDir ?? 'subprojects';
  const wrap =
    wrapsOf(run).get(name) ??
    fail(`there is no subproject ${name}: neither a directory ${folder}/${name} nor a file ${folder}/${name}.wrap`, {
      remedy: didYouMean(name, wrapsOf(run).keys()),
    });
  const method = wrap.entries.get('method');
  if (method && method.value !== 'meson') {
    fail(`the subproject ${name} is built with ${method.value}, and tsconfigure builds only Meson projects`, {
      place: method.place,
    });
  }
  const beside = join(wrap.home, wrap.directory);
  const home = join(sourceDir, folder);
  const root = exists(beside) ? beside : join(home, wrap.directory);
  if (!isFile(join(root, 'meson.build'))) {
    const { env, reporter, isTrial } = run.session;
    if (isTrial) fail(`the subproject ${name} has to be fetched first`);
    const offline = optionsOf(run).string('wrap_mode') === 'nodownload';
    const { fetchSubproject } = await import('./fetch.ts');
    const say = (text: string): void => reporter.line(text);
    const warn = (warning: Diagnostic): void => reporter.warning(warning);
    await context.probes.changingFiles(() => fetchSubproject(wrap, root, { sourceDir, home, env, offline, say, warn }));
  }
  const fetchedBy = readText(join(root, HASH_FILE))?.trim();
  if (wrap.text && fetchedBy && fetchedBy !== hashOf(wrap.text)) {
    // The command looks for a subproject only beside its wrap.
    const update = root === beside && subprojectsCommand(wrap, { sourceDir, home }, 'update', '--reset');
    context.warn(`${name}.wrap has changed since the subproject was fetched`, {
      remedy: update ? `To fetch it again, run "${update}", or delete ${root}.` : `To fetch it again, delete ${root}.`,
    });
  }
  return relative(sourceDir, root);
}
