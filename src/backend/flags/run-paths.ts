/** Where the loader finds a target's shared libraries while it is still in the build directory. */
import type { Dependency } from '../../graph/dependencies.ts';
import { isAbsolutePath, isWithin, parentPath, relativePath } from '../../graph/files.ts';
import { reachableLibraries, runtimeLibraries } from '../../graph/linking.ts';
import { fileKind, isStaticArchive } from '../../graph/suffixes.ts';
import { type BuildTarget, isBuildTarget, outputPath } from '../../graph/targets.ts';
import type { Layout } from '../layout.ts';
import { listOption } from './options.ts';

function namedRunPaths(flags: readonly string[]): string[] {
  return flags.flatMap((flag) => /^-Wl,(?:-rpath[=,]|-R,?)([^,]+)/.exec(flag)?.[1]?.split(':') ?? []);
}

const directoriesByDependency = new WeakMap<Dependency, readonly string[]>();

function sharedLibraryDirectories(dependency: Dependency): readonly string[] {
  const directories =
    directoriesByDependency.get(dependency) ??
    (dependency.kind === 'library' || dependency.kind === 'pkgconfig' ? dependency.linkArgs : [])
      .filter((arg) => isAbsolutePath(arg) && fileKind(arg) === 'library' && !isStaticArchive(arg))
      .map(parentPath);
  directoriesByDependency.set(dependency, directories);
  return directories;
}

/** Directories of prebuilt shared libraries that are neither the system's nor already named by a flag. */
function externalDirectories(layout: Layout, target: BuildTarget): string[] {
  const { libraryDirs } = layout.compiler(target, target.linkLanguage);
  const dependencies = [target, ...reachableLibraries(target)].flatMap((it) =>
    isBuildTarget(it) ? it.dependencies : [],
  );
  const directories = dependencies
    .flatMap(sharedLibraryDirectories)
    .filter((directory) => !libraryDirs.includes(layout.physical(directory)));
  if (directories.length === 0) return [];
  const named = namedRunPaths([
    ...listOption(target.settings.options, `${target.linkLanguage}_link_args`),
    ...dependencies.flatMap(({ linkArgs }) => linkArgs),
  ]);
  const { sourceDir, buildDir } = layout.graph;
  return directories
    .filter((directory) => !named.includes(directory))
    .map((directory) =>
      isWithin(sourceDir, directory) ? relativePath(buildDir, layout.physical(directory)) : directory,
    );
}

/** Absolute, or relative to the build directory. Those of this build come first. */
export function libraryDirectories(layout: Layout, target: BuildTarget): string[] {
  const own = runtimeLibraries(target).map((library) => parentPath(outputPath(library)));
  const all = [...new Set([...own, ...externalDirectories(layout, target)])];
  return all.sort((a, b) => Number(isAbsolutePath(a)) - Number(isAbsolutePath(b)));
}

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
