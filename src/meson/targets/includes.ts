import { type Dependency, dependencyCompileArgs } from '../../graph/dependencies.ts';
import { type IncludeDirectories, isAbsolutePath, isWithin, joinPath, normalPath } from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';
import { isDirectory } from '../../host/files.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { rootsOf } from '../state.ts';

function nameDirectories(context: Context, directories: readonly string[], system: boolean): IncludeDirectories {
  for (const directory of directories) {
    if (isAbsolutePath(directory) && isWithin(rootsOf(context.run).sourceDir, normalPath(directory))) {
      fail(`the include directory ${directory} is an absolute path into the source tree`, {
        remedy: 'Give it relative to this meson.build. Its counterpart in the build directory is then searched too.',
      });
    }
    if (![context.sourceDir, context.buildDir].some((base) => isDirectory(joinPath(base, directory)))) {
      fail(`the include directory ${directory} does not exist`);
    }
  }
  return { type: 'include_directories', subdir: context.subdir, directories, system };
}

/** Reads an `include_directories` keyword argument. */
export function toIncludeDirectories(
  context: Context,
  values: readonly (IncludeDirectories | string)[],
): IncludeDirectories[] {
  return values.map((value) => (typeof value === 'string' ? nameDirectories(context, [value], false) : value));
}

/** Each directory in the source tree, then in the build tree. */
export function absoluteIncludePaths(context: Context, includes: IncludeDirectories): string[] {
  const { sourceDir, buildDir } = rootsOf(context.run);
  const roots = includes.buildOnly ? [buildDir] : [sourceDir, buildDir];
  const paths = includes.directories.flatMap((directory) =>
    roots.map((root) => joinPath(joinPath(root, includes.subdir), directory)),
  );
  return [...new Set(paths)];
}

export function includeFlags(context: Context, includes: readonly IncludeDirectories[], flag = '-I'): string[] {
  return includes.flatMap((directories) => absoluteIncludePaths(context, directories)).map((path) => flag + path);
}

/** A dependency's flags with its include directories, for a compile that is no target's. */
export function absoluteCompileArgs(context: Context, dependency: Dependency): string[] {
  const flag = dependency.includeType === 'system' ? '-isystem' : '-I';
  return [...dependencyCompileArgs(dependency), ...includeFlags(context, dependency.includeDirectories, flag)];
}

export const includeBuiltins: readonly Builtin[] = [
  defineFunction(
    'include_directories',
    {
      summary: 'Names directories to search for headers, in both the source and the build tree.',
      effect: 'none',
      rest: t.str,
      keywords: { is_system: kw(t.bool, { default: false }) },
    },
    (args, context) => nameDirectories(context, args.rest, args.is_system),
  ),
];
