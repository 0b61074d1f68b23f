/** The files that a script's compiler command reads. A probe is handed some, and must find all others on the disk. */
import type { Environment } from '../../../host/environment.ts';
import { realPath } from '../../../host/files.ts';
import { splitSearchPath } from '../../../host/path-search.ts';
import { dirname, isAbsolute, isInside } from '../../../host/paths.ts';
import { valuesOf } from '../../../probe/arguments.ts';
import { includedNames } from '../../../probe/cache/included-names.ts';
import { type Flag, wordsOf } from '../../../probe/shortcuts/flags.ts';
import type { Compiler } from '../../../probe/types.ts';
import { bytesOfText, hasEscapes, unescapeCharacters } from '../../../shell/bytes.ts';
import { pathFrom } from '../../../shell/paths.ts';
import { whenLoaded } from '../../../shell/redirections.ts';
import type { ProgramCall } from '../../../shell/types.ts';
import { areOnDisk, realPathOf } from './visibility.ts';

const SEARCH_VARIABLES = [
  ...['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'OBJC_INCLUDE_PATH', 'OBJCPLUS_INCLUDE_PATH'],
  ...['LIBRARY_PATH', 'LD_LIBRARY_PATH', 'LD_RUN_PATH', 'COMPILER_PATH', 'GCC_EXEC_PREFIX', 'SDKROOT'],
];

/** Flags whose value is a path, though the table does not watch it as one. */
const OTHER_PATH_FLAGS = ['-specs', '--specs', '--config', '-B', '--sysroot', '-isysroot', '-fuse-ld', '--ld-path'];
const RUN_PATH = /,-rpath(?:-link)?[,=]([^,]+)/g;

/** With these, a linker script or an assembler's source reads further files. */
const READS_MORE = /\b(?:INCLUDE|INPUT|GROUP|STARTUP)\b|\.inc(?:lude|bin)\b/;

/** Whether the script may have made it, so that its content is the question and its path is not. */
function isScriptsOwn(call: ProgramCall, name: string): boolean {
  const path = pathFrom(call.cwd, name);
  if (call.files.status(path)?.kind !== 'file') return false;
  return call.files.staged(path) !== undefined || isInside(realPathOf(call, '.') ?? '', realPathOf(call, name) ?? '');
}

const read = ({ files, cwd }: ProgramCall, name: string): Promise<string | undefined> =>
  whenLoaded(() => files.read(pathFrom(cwd, name)));

/** Undefined unless a copy of it in another folder compiles alike. */
export async function readSource(call: ProgramCall, name: string): Promise<string | undefined> {
  const staged = name === '-' ? call.input() : isScriptsOwn(call, name) ? await read(call, name) : undefined;
  if (staged === undefined) return undefined;
  const text = unescapeCharacters(staged);
  if (hasEscapes(text) || READS_MORE.test(text) || /__(?:BASE_)?FILE|__builtin_FILE/.test(text)) return undefined;
  if (text !== '' && !text.endsWith('\n')) return undefined;
  const isFoundAlike = includedNames(text)?.every(({ name: header, quoted }) => {
    if (isAbsolute(header)) return areOnDisk(call, [dirname(header)]);
    return !header.includes('..') && !(quoted && call.files.status(pathFrom(call.cwd, `${dirname(name)}/${header}`)));
  });
  return isFoundAlike ? text : undefined;
}

/** The script's own objects and lists of symbols among the flags, as Latin-1. Undefined if a probe cannot take one. */
export async function readLinkInputs(
  call: ProgramCall,
  flags: readonly Flag[],
): Promise<Record<string, string> | undefined> {
  const inputs: Record<string, string> = {};
  for (const { words, paths } of flags) {
    const [word = ''] = words;
    const isPassedOn = word.startsWith('-Wl,');
    if (!isPassedOn && (word.startsWith('-') || !word.endsWith('.o'))) continue;
    for (const name of paths.filter((path) => isScriptsOwn(call, path))) {
      const text = await read(call, name);
      if (text === undefined || READS_MORE.test(text)) return undefined;
      // Its copy's path has to pass through a list that commas separate.
      if (isPassedOn && (name.includes('=') || unescapeCharacters(call.cwd).includes(','))) return undefined;
      inputs[name] = bytesOfText(text).toString('latin1');
    }
  }
  return inputs;
}

/** Each file that the command names, and each folder that it is told to search. */
export function placesRead(flags: readonly Flag[], env: Environment): string[] {
  const words = wordsOf(flags);
  return [
    ...flags.flatMap(({ paths }) => paths),
    // A header can include its neighbours.
    ...valuesOf(words, '-include', '-imacros').map((header) => dirname(header)),
    ...valuesOf(words, ...OTHER_PATH_FLAGS).map((value) => value.replace(/^=/, '')),
    ...words.flatMap((word) => Array.from(word.matchAll(RUN_PATH), ([, list = '']) => list.split(':')).flat()),
    // An empty entry is the current directory.
    ...SEARCH_VARIABLES.flatMap((name) => (/^:|::|:$/.test(env[name] ?? '') ? ['.'] : [])),
    ...SEARCH_VARIABLES.flatMap((name) => splitSearchPath(env[name])),
  ];
}

const foldersByCompiler = new WeakMap<Compiler, readonly string[]>();

/** As real paths. */
export function builtInFolders(compiler: Compiler): readonly string[] {
  const { includeDirs, libraryDirs } = compiler;
  const folders = foldersByCompiler.get(compiler) ?? [...new Set([...includeDirs, ...libraryDirs].map(realPath))];
  foldersByCompiler.set(compiler, folders);
  return folders;
}
