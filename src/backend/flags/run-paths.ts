/** Where the loader finds a target's shared libraries while it is still in the build directory. */
import { isAbsolutePath, parentPath, relativePath } from '../../graph/files.ts';
import { libraryDirectoriesOf } from '../../graph/library-directories.ts';
import { type BuildTarget, outputPath } from '../../graph/targets.ts';
import type { Layout } from '../layout.ts';

export const libraryDirectories = (layout: Layout, target: BuildTarget): string[] =>
  libraryDirectoriesOf(target, layout.graph, layout.compiler(target, target.linkLanguage));

/** The run paths that the installer removes again. `origin` stands for the target's own directory. */
export function buildRunPaths(layout: Layout, target: BuildTarget, origin: string | undefined): string[] {
  if (origin === undefined) return [];
  const home = layout.absolute(parentPath(outputPath(target)));
  const paths = libraryDirectories(layout, target).map((directory) => {
    if (isAbsolutePath(directory)) return directory;
    const way = relativePath(home, layout.absolute(directory));
    return `${origin}/${way === '.' ? '' : way}`;
  });
  return [...new Set([...paths, ...target.buildRpath.split(':').filter(Boolean)])];
}
