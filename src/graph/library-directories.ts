/** The directories of the shared libraries that a target loads, other than the system's. */
import type { Compiler } from '../probe/types.ts';
import type { Dependency } from './dependencies.ts';
import { isAbsolutePath, isWithin, parentPath, type Roots, relativePath } from './files.ts';
import { reachableLibraries, runtimeLibraries } from './linking.ts';
import { physicalPath } from './physical-path.ts';
import { fileKind, isStaticArchive } from './suffixes.ts';
import { type BuildTarget, isBuildTarget, listOption, outputPath } from './targets.ts';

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
function externalDirectories(target: BuildTarget, { sourceDir, buildDir }: Roots, { libraryDirs }: Compiler): string[] {
  const dependencies = [target, ...reachableLibraries(target)].flatMap((it) =>
    isBuildTarget(it) ? it.dependencies : [],
  );
  const directories = dependencies
    .flatMap(sharedLibraryDirectories)
    .filter((directory) => !libraryDirs.includes(physicalPath(directory)));
  if (directories.length === 0) return [];
  const named = namedRunPaths([
    ...listOption(target.settings.options, `${target.linkLanguage}_link_args`),
    ...dependencies.flatMap(({ linkArgs }) => linkArgs),
  ]);
  return directories
    .filter((directory) => !named.includes(directory))
    .map((directory) => (isWithin(sourceDir, directory) ? relativePath(buildDir, physicalPath(directory)) : directory));
}

/** Absolute, or relative to the build directory. Those of this build come first. */
export function libraryDirectoriesOf(target: BuildTarget, roots: Roots, linker: Compiler): string[] {
  const own = runtimeLibraries(target).map((library) => parentPath(outputPath(library)));
  const all = [...new Set([...own, ...externalDirectories(target, roots, linker)])];
  return all.sort((a, b) => Number(isAbsolutePath(a)) - Number(isAbsolutePath(b)));
}
