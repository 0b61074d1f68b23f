/** What a file is, going by its name. */
import type { Language } from '../probe/types.ts';

/** A target's compilers are offered a source in this order; the last one that it has links it. */
export const LANGUAGES: readonly Language[] = ['c', 'objc', 'cpp', 'objcpp'];

/** The first of each is the usual one. */
export const SOURCE_SUFFIXES: Readonly<Record<Language, readonly [string, ...string[]]>> = {
  c: ['c'],
  objc: ['m'],
  cpp: ['cpp', 'cppm', 'cc', 'cp', 'cxx', 'c++', 'ino', 'ixx', 'CPP', 'C'],
  objcpp: ['mm'],
};

const CPP_HEADERS = ['hh', 'hp', 'hpp', 'hxx', 'h++', 'ipp', 'HPP'];
const ASSEMBLY = ['s', 'S', 'sx'];

const FOREIGN_SUFFIXES: Readonly<Record<string, readonly string[]>> = {
  'C#': ['cs'],
  CUDA: ['cu'],
  Cython: ['pyx'],
  D: ['d'],
  Fortran: ['f', 'f90', 'f95', 'f03', 'f08', 'for', 'ftn', 'fpp'],
  Java: ['java'],
  'NASM or MASM': ['asm', 'nasm', 'masm'],
  Rust: ['rs'],
  Swift: ['swift'],
  Vala: ['vala', 'gs'],
};

type FileKind = 'source' | 'assembly' | 'bitcode' | 'foreign' | 'header' | 'object' | 'library' | 'other';

const KINDS = new Map(
  (
    [
      ['source', Object.values(SOURCE_SUFFIXES).flat()],
      ['assembly', ASSEMBLY],
      ['bitcode', ['ll']],
      ['foreign', Object.values(FOREIGN_SUFFIXES).flat()],
      ['header', ['h', 'H', 'moc', ...CPP_HEADERS]],
      ['object', ['o', 'obj', 'res']],
      ['library', ['a', 'lib', 'dll', 'dylib', 'so']],
    ] as const
  ).flatMap(([kind, suffixes]) => suffixes.map((suffix): [string, FileKind] => [suffix, kind])),
);

function suffixOf(path: string): string {
  for (let at = path.length - 1; at >= 0 && path[at] !== '/'; at--) if (path[at] === '.') return path.slice(at + 1);
  return '';
}

export function fileKind(path: string): FileKind {
  return KINDS.get(suffixOf(path)) ?? (/\.so(\.\d+)+$/.test(path) ? 'library' : 'other');
}

/** Whether a target turns a file of this kind into an object. */
export function isCompiled(kind: FileKind): boolean {
  return kind === 'source' || kind === 'assembly' || kind === 'bitcode';
}

export function isStaticArchive(path: string): boolean {
  return path.endsWith('.a') || path.endsWith('.lib');
}

/** The name of the unsupported language that a `foreign` file is written in. */
export function foreignLanguage(path: string): string | undefined {
  const suffix = suffixOf(path);
  return Object.entries(FOREIGN_SUFFIXES).find(([, suffixes]) => suffixes.includes(suffix))?.[0];
}

/** The first of the languages whose compiler reads the file. Headers count: they can decide a target's linker. */
export function languageOf(path: string, languages: readonly Language[]): Language | undefined {
  const suffix = suffixOf(path);
  if (suffix === 'h' || suffix === 'H' || suffix === 'll' || ASSEMBLY.includes(suffix)) return languages[0];
  return languages.find(
    (language) => SOURCE_SUFFIXES[language].includes(suffix) || (language === 'cpp' && CPP_HEADERS.includes(suffix)),
  );
}
