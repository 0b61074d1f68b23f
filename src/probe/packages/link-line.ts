/** Turns pkg-config's `-L` and `-l` flags into files, so that a build can choose static or shared and set run paths. */

import { fail } from '../../host/diagnostics.ts';
import { exists, readText } from '../../host/files.ts';
import { basename, dirname, joinVerbatim } from '../../host/paths.ts';
import { SYSTEM_LIBRARIES } from '../argument-list.ts';
import type { LibraryAnswer, LibraryRequest, Package, PackageRequest } from '../types.ts';
import type { Description } from './pkg-config.ts';
import { printedFlags } from './pkg-config-output.ts';

/** `-L-lfoo` is how the D compiler is passed a library. */
const isDirectoryFlag = (arg: string): boolean => /^-L(?!-[lL])/.test(arg);

const directoriesIn = (args: readonly string[]): string[] => args.filter(isDirectoryFlag).map((arg) => arg.slice(2));

/** Directories go in the order of the pkg-config search paths that they are nearest to. */
function byNearestSearchPath(directories: readonly string[], searchPath: readonly string[]): string[] {
  const nearness = (directory: string): [number, number] => {
    const parts = directory.split('/');
    const shared = searchPath.map((entry) => {
      const other = entry.split('/');
      const end = parts.findIndex((part, index) => part !== other[index]);
      return (end < 0 ? parts : parts.slice(0, end)).join('/').length;
    });
    const longest = Math.max(0, ...shared);
    return [shared.indexOf(longest), longest];
  };
  return directories.toSorted((a, b) => nearness(a)[0] - nearness(b)[0] || nearness(b)[1] - nearness(a)[1]);
}

function libtoolLibrary(descriptor: string): string {
  const name = basename(/^dlname='(.*)'/m.exec(readText(descriptor) ?? '')?.[1] ?? '');
  const found = name && [`${dirname(descriptor)}/${name}`, `${dirname(descriptor)}/.libs/${name}`].find(exists);
  return found || fail(`pkg-config names the libtool file ${descriptor}, but its shared library was not found`);
}

export async function resolvePackage(
  request: PackageRequest,
  description: Exclude<Description, { error: string }>,
  buildDir: string,
  findLibrary: (request: LibraryRequest) => Promise<LibraryAnswer>,
): Promise<Package> {
  const { compiler, flags, tool } = request;
  const rawLinkArgs = printedFlags(description.libs);
  const described = { version: description.version, compileArgs: printedFlags(description.cflags), rawLinkArgs };
  if (!compiler) return { ...described, linkArgs: rawLinkArgs, missingArchives: [] };

  const words = printedFlags(description.libsWithSystemDirs);
  const absolute = directoriesIn(rawLinkArgs).map((directory) => joinVerbatim(buildDir, directory));
  const ownDirs = byNearestSearchPath([...new Set(absolute)], tool.path ?? []);
  const dirs = [...new Set([...ownDirs, ...directoriesIn(words)])];
  const args = words.filter(
    (arg, index) => !isDirectoryFlag(arg) && !(/^-l|\.la$/.test(arg) && words.indexOf(arg) < index),
  );
  const type = request.static ? 'static' : 'prefer-shared';
  const resolved = await Promise.all(
    args.map(async (arg) => {
      if (arg.startsWith('-l:')) return dirs.map((directory) => joinVerbatim(directory, arg.slice(3))).find(exists);
      if (arg.startsWith('-l'))
        return (await findLibrary({ compiler, flags, name: arg.slice(2), dirs, type })).linkArgs?.[0];
      return arg.endsWith('.la') ? libtoolLibrary(arg) : arg;
    }),
  );
  const lacksArchive = (name: string, index: number): boolean =>
    resolved[index] === undefined ||
    (SYSTEM_LIBRARIES.includes(name) &&
      ![...dirs, ...compiler.libraryDirs].some((directory) => exists(`${directory}/lib${name}.a`)));
  const names = args.map((arg) => /^-l([^:].*)/.exec(arg)?.[1]);
  return {
    ...described,
    // The linker gets the directories back if it has to search for something itself.
    linkArgs: [
      ...(resolved.includes(undefined) ? ownDirs.map((path) => `-L${path}`) : []),
      ...args.map((arg, index) => resolved[index] ?? arg),
    ],
    missingArchives: request.static
      ? names.flatMap((name, index) => (name && lacksArchive(name, index) ? [name] : []))
      : [],
  };
}
