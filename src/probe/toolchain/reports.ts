/** Reading what a compiler driver says about itself. */
import { forwardSlashes, onWindows } from '../../host/paths.ts';
import type { Compiler } from '../types.ts';

/** From `-v -E -dM`. */
export interface PreprocessorReport {
  readonly macros: Readonly<Record<string, string>>;
  readonly banner: string;
  readonly triple: string;
  readonly includeDirs: readonly string[];
  /** Left out for now, as absent or as another name of one that is searched. */
  readonly ignoredIncludeDirs: readonly string[];
  readonly frameworkDirs: readonly string[];
  /** The driver and the compiler proper. */
  readonly programs: readonly string[];
  /** The spec and configuration files that were read. */
  readonly flagFiles: readonly string[];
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
    ignoredIncludeDirs: captures(stderr, /^ignoring (?:nonexistent|duplicate) directory "(.*)"$/gm),
    frameworkDirs: searched
      .filter((entry) => entry.endsWith(FRAMEWORK))
      .map((entry) => entry.slice(0, -FRAMEWORK.length)),
    programs: [...readDrivers(stderr), ...captures(stderr, /^ "?(.+?[/\\]cc1\w*(?:\.exe)?)"? -E /gm)],
    flagFiles: captures(stderr, /^(?:Reading specs from|Configuration file:) (.+)$/gm),
  };
}

/** From `-v` or `-###`: the program that answered, behind any wrapper. */
export const readDrivers = (stderr: string): string[] => captures(stderr, /^COLLECT_GCC=(.+)$|^ "(.+?)" "?-cc1"? /gm);

/** From `-###`: all that the driver would run, without the names of its temporary files. */
export function readPlan(stderr: string): string {
  return stderr.replace(/[^\s"=]*(?:-[0-9a-f]{6}|\bcc[A-Za-z0-9]{6})\.(?:o|s|res)\b/g, 'temporary');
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

/** The root below which the linker of that command line reads the loader's configuration. */
export function readLinkSysroot(stderr: string): string {
  const line = /^ .*--version.*$/m.exec(stderr)?.[0] ?? '';
  return captures(line, /"--sysroot=([^"]*)"| --sysroot=(\S*)/g).at(-1) ?? '';
}
