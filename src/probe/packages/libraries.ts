/** Finding a library by name, as `compiler.find_library()` does. */
import { type ElfHeader, elfHeader } from '../../host/elf.ts';
import { isFile, listDirectory } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { type ReadRange, withRanges } from '../../host/ranges.ts';
import { SYSTEM_LIBRARIES } from '../argument-list.ts';
import { allowUndefinedInLibraries, valuesOf } from '../arguments.ts';
import { elfMachinesOf } from '../toolchain/target.ts';
import type { Answer, Check, Compiler, LibraryAnswer, LibraryRequest } from '../types.ts';

/** Flags that cannot make the linker refuse a library that suits the compiler. */
const HARMLESS =
  /^-(?:[DUIOgL]|f(?!use-ld|lto|sanitize)|W(?![lap],)|std=|pipe$|pthread$|static$|(?:no-)?pie$|Wl,(?:-z,|-O1$|--as-needed$|--warn-common$))/;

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

/** The header of an indexed archive's first object; `empty` if it has no members. */
function firstMember(read: ReadRange): ElfHeader | 'empty' | undefined {
  for (let offset = 8; ; ) {
    const member = read(offset, 60).toString('latin1');
    const isTable = /^\/\/? /.test(member);
    if (offset === 8 && !member.startsWith('/ ')) return member === '' ? 'empty' : undefined;
    if (!isTable) return elfHeader((at, length) => read(offset + 60 + at, length));
    const size = Number(member.slice(48, 58));
    offset += 60 + size + (size % 2);
  }
}

/** Whether an empty program is certain to link with this file. False means only that the linker must be asked. */
function plainlyLinks(path: string, compiler: Compiler, staticLink: boolean, inScript = false): boolean {
  const { target, macros } = compiler;
  const suits = (header: ElfHeader | undefined): header is ElfHeader =>
    header !== undefined &&
    elfMachinesOf(macros).includes(header.machine) &&
    header.wide === (target.pointerBytes === 8) &&
    header.little === (target.endian === 'little');
  const verdict = withRanges(path, (read) => {
    const start = read(0, 512).toString('latin1');
    if (start.startsWith('!<arch>\n')) {
      const member = firstMember(read);
      return member === 'empty' || suits(member);
    }
    const header = elfHeader(read);
    if (header)
      return !staticLink && suits(header) && header.type === 3 && read(header.sectionsEnd - 1, 1).length === 1;
    // glibc's libm.so and libm.a are linker scripts that name the real files.
    const group = /^\/\* GNU ld script[^/]*\/\s*OUTPUT_FORMAT\([^)]*\)\s*GROUP \(([^;]*)\)\s*$/.exec(start)?.[1];
    const files = group
      ?.replace(/AS_NEEDED|[()]/g, ' ')
      .trim()
      .split(/\s+/);
    return !inScript && files?.every((file) => file.startsWith('/') && plainlyLinks(file, compiler, staticLink, true));
  });
  return verdict === true;
}

export async function findLibrary(
  request: LibraryRequest,
  check: (request: Check) => Promise<Answer>,
): Promise<LibraryAnswer> {
  const { compiler, name, dirs = [], type } = request;
  const { optionArgs = [], optionLinkArgs = [] } = request.flags ?? {};
  const allFlags = [
    ...compiler.command.slice(1).filter((arg) => !arg.startsWith('-m')),
    ...optionArgs,
    ...optionLinkArgs,
  ];
  const harmless =
    elfMachinesOf(compiler.macros).length > 0 &&
    allFlags.every((arg) => HARMLESS.test(arg) || arg === `-m${compiler.target.pointerBytes * 8}`);
  const staticLink = allFlags.includes('-static');
  const failures: Answer[] = [];
  const links = async (arg: string, file: string | undefined): Promise<LibraryAnswer | undefined> => {
    const args = [arg, ...allowUndefinedInLibraries(compiler)];
    const found = { linkArgs: [arg], command: [...compiler.command, 'probe.c', ...args], output: '' };
    if (harmless && file !== undefined && plainlyLinks(file, compiler, staticLink)) return found;
    const answer = await check({ kind: 'library', compiler, library: arg, flags: { optionArgs, optionLinkArgs } });
    failures.push(answer);
    return answer.ok && !(answer.guessed && file === undefined) ? found : undefined;
  };

  const bySystem = SYSTEM_LIBRARIES.includes(name);
  if (bySystem || (dirs.length === 0 && type === 'prefer-shared')) {
    const names = staticLink ? [`lib${name}.a`] : [`lib${name}.so`, `lib${name}.a`];
    const searched = [...valuesOf(optionLinkArgs, '-L'), ...compiler.libraryDirs];
    const found = await links(
      `-l${name}`,
      searched.flatMap((directory) => names.map((file) => `${directory}/${file}`)).find(isFile),
    );
    if (found) return found;
  }
  const directories = bySystem ? [] : [...dirs, ...compiler.libraryDirs];
  for (const directory of directories) {
    for (const file of fileNames(directory, request)) {
      // Meson keeps `..` in the path, so it is not normalised.
      const path = directory.includes('..') ? `${directory.replace(/\/+$/, '')}/${file}` : join(directory, file);
      const found = isFile(path) && (await links(path, path));
      if (found) return found;
    }
  }
  const [failure] = failures;
  if (failure) return { command: failure.command, output: failure.output };
  return {
    command: [],
    output: `no ${fileNames('', request)[0]} in ${[...new Set(directories.map((path) => join(path)))].join(', ')}`,
  };
}
