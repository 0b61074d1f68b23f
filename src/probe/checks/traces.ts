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

export function readDepfile(text: string): string[] {
  const words = text.replace(/\\\r?\n/g, ' ').match(/(?:\\ |\S)+/g) ?? [];
  return words.slice(1).map((word) => forwardSlashes(word.replace(/\\([ #])/g, '$1').replaceAll('$$', '$')));
}

export function missingHeader(messages: string): string | undefined {
  const match = /fatal error: (?:'(.+)' file not found|(.+): No such file or directory)/.exec(messages);
  return match?.[1] ?? match?.[2];
}

interface LinkTrace {
  readonly flag: string;
  /** Captures the files that were read or tried. */
  readonly files: RegExp;
  /** The lines of stderr that belong to the trace. */
  readonly noise?: RegExp;
}

const PATH = String.raw`((?:[A-Za-z]:)?[/\\][^\n(]*?)(?:\([^\n]*\))?`;
const APPLE: LinkTrace = { flag: '-Wl,-t', files: new RegExp(`^${PATH}$`, 'gm') };

export const LINK_TRACES: Readonly<Partial<Record<LinkerId, LinkTrace>>> = {
  'ld.bfd': {
    flag: '-Wl,--verbose',
    files: /^attempt to open (.+) (?:succeeded|failed)$|^found \S+ at (.+)$/gm,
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
    files: new RegExp(String.raw`^\S*lld\S*: (?:Reading )?${PATH}$`, 'gm'),
    noise: /^\S*lld\S*: (?!error:|warning:).*\n/gm,
  },
  'ld.mold': { flag: '-Wl,--trace', files: new RegExp(`^trace: ${PATH}$`, 'gm') },
  ld64: APPLE,
  'ld64.lld': APPLE,
};

export function readLinkTrace(trace: LinkTrace, output: string): string[] {
  return [...new Set([...output.matchAll(trace.files)].map((match) => forwardSlashes(match[1] ?? match[2] ?? '')))];
}

/** The start files and libraries (without `-l`) that a linker says it did not find. */
export function unfoundFiles(messages: string): string[] {
  const pattern =
    /(?:cannot find|cannot open|unable to find library|library not found:?(?: for)?) '?(?:-l)?([^\s:']+)/g;
  return [...messages.matchAll(pattern)].map((match) => match[1] ?? '');
}

export function undefinedSymbols(messages: string): string[] {
  const pattern = /undefined reference to [`'](.+)'$|undefined symbol: (.+)$|^ +"_(.+)", referenced from/gm;
  return [...new Set([...messages.matchAll(pattern)].map((match) => match[1] ?? match[2] ?? match[3] ?? ''))].sort();
}

/** The wording of a failed link, whichever linker and however many programs were linked together. */
export const describeUndefined = (symbols: readonly string[]): string =>
  symbols.map((symbol) => `undefined reference to '${symbol}'`).join('\n');

interface CompileError {
  /** Empty for an error of the driver or linker. */
  readonly file: string;
  readonly text: string;
}

export function compileErrors(messages: string): CompileError[] {
  return [...messages.matchAll(/^(?:(.+?):\d+(?::\d+)?: |.*?: )?((?:fatal )?error: .*)$/gm)].map((match) => ({
    file: match[1] ?? '',
    text: match[2] ?? '',
  }));
}
