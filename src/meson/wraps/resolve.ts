/** From the name of a subproject to its folder. */
import { fail } from '../../host/diagnostics.ts';
import { exists, isFile, readText } from '../../host/files.ts';
import { join, relative } from '../../host/paths.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context, Project } from '../interpreter/context.ts';
import { wrapsOf } from './providers.ts';

/** Holds the hash of the wrap that a folder was fetched by. Meson reads and writes the same file. */
export const HASH_FILE = '.meson-subproject-wrap-hash.txt';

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
  const root = exists(beside) ? beside : join(sourceDir, folder, wrap.directory);
  if (!isFile(join(root, 'meson.build'))) await (await import('./fetch.ts')).fetchSubproject(context, wrap, root);
  const fetchedBy = readText(join(root, HASH_FILE))?.trim();
  if (wrap.hash && fetchedBy && fetchedBy !== wrap.hash) {
    context.warn(`${name}.wrap has changed since the subproject was fetched`, {
      remedy: `To fetch it again, delete ${root}.`,
    });
  }
  return relative(sourceDir, root);
}
