/** The order and spelling in which Meson puts flags on a check's command line. */

import { realPath } from '../host/files.ts';
import { ArgumentList } from './argument-list.ts';
import type { CheckFlags, Compiler } from './types.ts';

export type Mode = 'preprocess' | 'compile' | 'link';

const LIBRARY = /^(?!-Wl,).*\.so(?:\.\d+){0,3}$|^(?:-Wl,)?-l|\.a$/;

export const isLibrary = (arg: string): boolean => LIBRARY.test(arg);

export const isAppleLinker = ({ linker }: Compiler): boolean => linker.id === 'ld64' || linker.id === 'ld64.lld';

/** Makes the order of libraries irrelevant to linkers that read each archive once. */
export function groupLibraries(compiler: Compiler, args: readonly string[]): string[] {
  const first = args.findIndex(isLibrary);
  const end = args.findLastIndex(isLibrary) + 1;
  if (end - first < 2 || isAppleLinker(compiler)) return [...args];
  return [
    ...args.slice(0, first),
    '-Wl,--start-group',
    ...args.slice(first, end),
    '-Wl,--end-group',
    ...args.slice(end),
  ];
}

function withoutLinkerFlags(args: readonly string[]): string[] {
  const takesValue = (arg: string | undefined): boolean => arg === '-L' || arg === '-framework';
  return args.filter(
    (arg, index) => !/^(?:-Wl,|-L|-framework$|-headerpad_max_install_names$)/.test(arg) && !takesValue(args[index - 1]),
  );
}

/** Naming a built-in directory with -isystem would move it forward and break `#include_next`. */
export function withoutBuiltInIncludes(compiler: Compiler, args: readonly string[]): readonly string[] {
  if (!args.some((arg) => arg.startsWith('-isystem'))) return args;
  const builtIn = new Set(compiler.includeDirs.map(realPath));
  const namesBuiltIn = (index: number): boolean => {
    const arg = args[index] ?? '';
    const directory = arg === '-isystem' ? args[index + 1] : /^-isystem=?(.+)/.exec(arg)?.[1];
    return directory !== undefined && builtIn.has(realPath(directory));
  };
  return args.filter(
    (_, index) => !namesBuiltIn(index) && !(args[index - 1] === '-isystem' && namesBuiltIn(index - 1)),
  );
}

function strictness(compiler: Compiler, mode: Mode): string[] {
  const flags = ['-O0'];
  if (compiler.language === 'cpp') flags.push('-fpermissive');
  if (compiler.id !== 'clang') return flags;
  flags.push('-Werror=implicit-function-declaration');
  // Clang only warns about flags that it does not know or cannot use.
  const ignoredFlags = ['unknown-warning-option', 'unused-command-line-argument', 'ignored-optimization-argument'];
  return mode === 'compile' ? [...flags, ...ignoredFlags.map((name) => `-Werror=${name}`)] : flags;
}

/** Everything that follows the source file in a check. `own` are the flags that the kind of check adds. */
export function checkArguments(
  compiler: Compiler,
  mode: Mode,
  flags: CheckFlags = {},
  own: readonly string[] = [],
): string[] {
  const optionArgs = flags.optionArgs ?? [];
  const largeFiles = compiler.target.system === 'darwin' ? [] : ['-D_FILE_OFFSET_BITS=64'];
  const linkArgs =
    mode === 'link'
      ? [
          ...(flags.dependencyLinkArgs ?? []),
          ...(flags.optionLinkArgs ?? []).filter((arg) => !optionArgs.includes(arg)),
        ]
      : [];
  const merged = new ArgumentList()
    .add(flags.dependencyArgs)
    .add([...withoutLinkerFlags(optionArgs), ...largeFiles, ...strictness(compiler, mode)])
    .add([...(flags.args ?? []), ...own])
    .add(linkArgs)
    .toArray();
  return groupLibraries(compiler, withoutBuiltInIncludes(compiler, merged));
}

export function fatalLinkerWarnings(compiler: Compiler): string[] {
  if (isAppleLinker(compiler)) return ['-Wl,-fatal_warnings', '-Wl,-no_warn_duplicate_libraries'];
  return compiler.linker.id === 'ld.solaris' ? ['-z', 'fatal-warnings'] : ['-Wl,--fatal-warnings'];
}

export function allowUndefinedInLibraries(compiler: Compiler): string[] {
  if (isAppleLinker(compiler)) return ['-Wl,-undefined,dynamic_lookup'];
  if (compiler.linker.id === 'ld.solaris') return ['-z', 'nodefs'];
  // LLD's MinGW driver does not have the option.
  return compiler.linker.id === 'ld.lld' && compiler.target.system === 'windows' ? [] : ['-Wl,--allow-shlib-undefined'];
}

/** GCC accepts any `-Wno-x`, so `-Wx` is tried with it. */
export function withPositiveForms(tested: readonly string[]): string[] {
  return tested.flatMap((flag) => {
    if (!flag.startsWith('-Wno-') || flag.startsWith('-Wno-attributes=')) return [flag];
    const needsSize = /^-Wno-(?:(?:alloc-size|alloca|frame|vla)-larger-than|stack-usage)$/.test(flag);
    return [`-W${flag.slice('-Wno-'.length)}${needsSize ? '=1000' : ''}`, flag];
  });
}

/** The values of a flag that may be written `-Ix`, `-I x` or `--flag=x`. */
export function valuesOf(args: readonly string[], ...names: string[]): string[] {
  return args.flatMap((arg, index) => {
    const name = names.find((candidate) => arg.startsWith(candidate));
    if (name === undefined) return [];
    return arg === name ? args.slice(index + 1, index + 2) : [arg.slice(name.length)];
  });
}
