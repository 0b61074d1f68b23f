/** Making compilers and linkers list the files that they read, and telling those lists from their messages. */
import { forwardSlashes } from '../../host/paths.ts';
import type { Compiler, LinkerId } from '../types.ts';

export function headerTraceFlags({ id }: Compiler): string[] {
  // GCC would otherwise report a system header by its real path, and not by the one that it looked up.
  return id === 'gcc' ? ['-H', '-fno-canonical-system-headers'] : ['-H'];
}

export function readHeaderTrace(stderr: string): { headers: string[]; rest: string } {
  const headers = new Set<string>();
  const rest = stderr
    .replace(/^\.+[!x]? (.+)\n/gm, (_, path: string) => {
      // Clang doubles backslashes.
      headers.add(forwardSlashes(path.replaceAll('\\\\', '\\')));
      return '';
    })
    .replace(/^Multiple include guards may be useful for:\n((?:.+\n)*)/m, (_, list: string) =>
      list.replace(/^.+\n/gm, (line) => (headers.has(forwardSlashes(line.trimEnd())) ? '' : line)),
    );
  return { headers: [...headers], rest };
}

interface LinkTrace {
  readonly flag: string;
  /** Captures the files that were read or tried. */
  readonly files: RegExp;
  /** The lines of stderr that belong to the trace. */
  readonly noise?: RegExp;
}

/** A file, or an archive and its member in brackets. */
const PATH = String.raw`(.+?)(?:\([^/\n]*\))?`;

export const LINK_TRACES: Readonly<Partial<Record<LinkerId, LinkTrace>>> = {
  'ld.bfd': {
    flag: '-Wl,--verbose',
    files:
      /^attempt to open (.+) (?:succeeded|failed)$|^(?:found \S+ at|opened script file|cannot find script file) (.+)$/gm,
    noise: /^.*: link errors found, deleting executable .*\n/gm,
  },
  'ld.gold': {
    flag: '-Wl,--verbose',
    files: /: Attempt to open (.+) (?:succeeded|failed)$/gm,
    noise:
      /^.*: (?:Attempt to open|(?:Opened new|Reused existing|Released|Closed) descriptor|(?:Unl|L)ocking file) .*\n/gm,
  },
  'ld.lld': {
    flag: '-Wl,--verbose',
    files: new RegExp(String.raw`^\S*lld\S*: (?!error:|warning:)(?:Reading )?${PATH}$`, 'gm'),
    noise: /^\S*lld\S*: (?!error:|warning:).*\n/gm,
  },
};

export function readLinkTrace(trace: LinkTrace, output: string): string[] {
  return [...new Set([...output.matchAll(trace.files)].map((match) => forwardSlashes(match[1] ?? match[2] ?? '')))];
}
