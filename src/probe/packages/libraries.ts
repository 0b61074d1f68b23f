/** Finding a library by name, as `compiler.find_library()` does. */
import { isFile, listDirectory } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { SYSTEM_LIBRARIES } from '../argument-list.ts';
import { valuesOf } from '../arguments.ts';
import type { Answer, Check, LibraryAnswer, LibraryRequest } from '../types.ts';

function fileNames(directory: string, { name, type, compiler }: LibraryRequest): string[] {
  const { system } = compiler.target;
  const prefixes = system === 'cygwin' ? ['cyg', 'lib', ''] : ['lib', ''];
  const named = (extensions: readonly string[]): string[] =>
    prefixes.flatMap((prefix) => extensions.map((extension) => `${prefix}${name}.${extension}`));
  const sharedExtensions = { darwin: ['dylib', 'so'], windows: ['dll.a', 'lib', 'dll'], cygwin: ['dll', 'dll.a'] }[
    system
  ] ?? ['so'];
  const shared = named(sharedExtensions);
  if (system === 'openbsd') {
    // There is no unversioned link; the linker takes the highest version.
    const versioned = listDirectory(directory).filter((entry) =>
      shared.includes(entry.name.replace(/\.\d+\.\d+$/, '')),
    );
    shared.push(...versioned.map((entry) => entry.name).sort((a, b) => b.localeCompare(a, 'en', { numeric: true })));
  }
  const archives = named(system === 'windows' ? ['a', 'lib'] : ['a']);
  return {
    shared,
    static: archives,
    'prefer-shared': [...shared, ...archives],
    'prefer-static': [...archives, ...shared],
  }[type];
}

export async function findLibrary(
  request: LibraryRequest,
  check: (request: Check) => Promise<Answer>,
): Promise<LibraryAnswer> {
  const { compiler, name, dirs = [], type } = request;
  const { optionArgs = [], optionLinkArgs = [] } = request.flags ?? {};
  const failures: Answer[] = [];
  /** A guess is "yes" only if `isLikely`. */
  const links = async (arg: string, isLikely = (): boolean => true): Promise<LibraryAnswer | undefined> => {
    const answer = await check({ kind: 'library', compiler, library: arg, flags: { optionArgs, optionLinkArgs } });
    const { ok, guessed, command, declined } = answer;
    failures.push(answer);
    return ok && (!guessed || isLikely()) ? { linkArgs: [arg], command, output: '', declined } : undefined;
  };

  const bySystem = SYSTEM_LIBRARIES.includes(name);
  if (bySystem || (dirs.length === 0 && type === 'prefer-shared')) {
    const searched = [...valuesOf(optionLinkArgs, '-L'), ...compiler.libraryDirs];
    const found = await links(`-l${name}`, () =>
      searched.some((directory) => fileNames(directory, request).some((file) => isFile(`${directory}/${file}`))),
    );
    if (found) return found;
  }
  const directories = bySystem ? [] : [...dirs, ...compiler.libraryDirs];
  for (const directory of directories) {
    for (const file of fileNames(directory, request)) {
      // Meson keeps `..` in the path, so it is not normalised.
      const path = directory.includes('..') ? `${directory.replace(/\/+$/, '')}/${file}` : join(directory, file);
      const found = isFile(path) && (await links(path));
      if (found) return found;
    }
  }
  const [failure] = failures;
  if (failure) return { command: failure.command, output: failure.output, declined: failure.declined };
  return {
    command: [],
    output: `no ${fileNames('', request)[0]} in ${[...new Set(directories.map((path) => join(path)))].join(', ')}`,
  };
}
