/** Reading what a compiler driver says about itself. */
import { forwardSlashes, onWindows } from '../../host/paths.ts';
import type { Compiler } from '../types.ts';

/** From `-v -E -dM`. */
export interface PreprocessorReport {
  readonly macros: Readonly<Record<string, string>>;
  readonly banner: string;
  readonly triple: string;
  readonly includeDirs: readonly string[];
  readonly absentIncludeDirs: readonly string[];
  readonly frameworkDirs: readonly string[];
  /** The real driver behind a wrapper, and the compiler proper. */
  readonly programs: readonly string[];
  /** Specs and configuration files, and directories in which Clang chooses among GCC versions. */
  readonly settings: readonly string[];
}

const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => forwardSlashes(match.slice(1).find(Boolean) ?? ''));

export function readPreprocessorReport(stdout: string, stderr: string): PreprocessorReport {
  const macros: Record<string, string> = {};
  for (const [, name = '', value = ''] of stdout.matchAll(/^#define (\w+)(?:\([^)]*\))? ?(.*)$/gm))
    macros[name] = value;
  const searched = captures(/search starts here:\n([\s\S]*)^End of search list/m.exec(stderr)?.[1] ?? '', /^ (.+)$/gm);
  const FRAMEWORK = ' (framework directory)';
  return {
    macros,
    banner: /^.*\b(?:gcc|clang|LLVM) version .*$/m.exec(stderr)?.[0].trim() ?? '',
    triple: /^Target: (\S+)/m.exec(stderr)?.[1] ?? '',
    includeDirs: searched.filter((directory) => !directory.endsWith(FRAMEWORK)),
    absentIncludeDirs: captures(stderr, /^ignoring nonexistent directory "(.*)"$/gm),
    frameworkDirs: searched
      .filter((entry) => entry.endsWith(FRAMEWORK))
      .map((entry) => entry.slice(0, -FRAMEWORK.length)),
    programs: captures(stderr, /^COLLECT_GCC=(.+)$|^ "(.+?)" -cc1 |^ "?(.+?cc1\w*(?:\.exe)?)"? -/gm),
    settings: captures(
      stderr,
      /^(?:Reading specs from|Configuration file:) (.+)$|^Found candidate GCC installation: (.+)\/[^/]+$/gm,
    ),
  };
}

/** One line of `-print-search-dirs`. */
export function readSearchDirs(stdout: string, kind: 'libraries' | 'programs'): string[] {
  const list = new RegExp(`^${kind}: =?(.*)$`, 'm').exec(stdout)?.[1] ?? '';
  const entries = list.split(onWindows ? /;|:(?![/\\])/ : ':').filter(Boolean);
  return entries.map((entry) => forwardSlashes(entry).replace(/(?<=.)\/+$/, ''));
}

/** From `-v -Wl,--version`. */
export function readLinker(stdout: string, stderr: string, appleTarget: boolean): Compiler['linker'] {
  const line = /^(?:GNU ld|GNU gold|mold|(?:\w+ )?LLD|ld: Software Generation|@\(#\)PROGRAM:ld)\b.*/m.exec(
    `${stdout}\n${stderr}`,
  )?.[0];
  if (line === undefined) return { id: appleTarget ? 'ld64' : 'unknown', version: '' };
  const version = /\d+(?:\.\d+)+/.exec(line.replace(/\([^)]*\)/g, ''))?.[0] ?? '';
  if (line.includes('LLD')) return { id: appleTarget ? 'ld64.lld' : 'ld.lld', version };
  if (line.startsWith('mold')) return { id: 'ld.mold', version };
  if (line.startsWith('GNU')) return { id: line.startsWith('GNU gold') ? 'ld.gold' : 'ld.bfd', version };
  return { id: line.startsWith('ld:') ? 'ld.solaris' : 'ld64', version };
}

/** The programs whose command lines `-v` shows for a link. */
export function readLinkPrograms(stderr: string): string[] {
  return captures(stderr, /^ ?"(.+?)" .*--version|^ ?(\S+) .*--version/gm);
}
