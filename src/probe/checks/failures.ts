/** Why a compiler run failed. Only a failure with a named cause is kept, since only then is it clear what to watch. */
import { compileErrors, missingHeader, undefinedSymbols, unfoundFiles } from './messages.ts';

type FailureCause = `absent ${'header' | 'library' | 'symbol'}` | `rejected ${'flag' | 'source' | 'library'}`;

const anyOf = (...patterns: readonly string[]): RegExp => new RegExp(patterns.join('|'));

/** The machine, and not the input, stopped the tool or one of its steps. */
export const INTERRUPTED = anyOf(
  String.raw`(?:Killed|Terminated|Interrupt|Hangup|Quit|limit exceeded)(?: signal terminated program| \(program )`,
  'terminated with signal (?:1|2|3|9|15|24|25) ',
  'unable to execute command: (?:Killed|Terminated|Interrupt|Hangup)',
  'No space left on device',
  'Disk quota exceeded',
  'virtual memory exhausted',
  'out of memory allocating',
  'Cannot allocate memory',
  'Too many open files',
  'Resource temporarily unavailable',
);

/** Beside one of these, even an ordinary error may only be a consequence. */
const DOUBTFUL = anyOf(
  'internal compiler error',
  'signal terminated program',
  'terminated with signal',
  'due to signal',
  'PLEASE submit a bug report',
  'Permission denied',
  'Input/output error',
  'Stale file handle',
  'needed by .*, not found',
);

/** The linker has read a file, and it is for another machine or another kind of link. */
const UNSUITABLE_LIBRARY = anyOf(
  'file in wrong format',
  ' is incompatible with ',
  'attempted static link of dynamic',
  'file format not recognized; treating as linker script',
);

const UNKNOWN_FLAG = [
  // GCC mentions an unknown -Wno-x beside any other message, without failing for it.
  /unrecognized (?:command.line )?option '(?!-Wno-)([^']+)'/g,
  /unknown argument:? '([^']+)'/g,
  /unknown command line option: (\S+)/g,
  /: (-\S+): unknown option/g,
];

/** The flags of which the driver or the linker says that it has none such. */
export const unknownFlags = (messages: string): string[] =>
  UNKNOWN_FLAG.flatMap((pattern) => [...messages.matchAll(pattern)].map(([, flag = '']) => flag));

/** GNU as writes `file:1: Error:`, and GCC has a word of its own for what a target lacks. */
const OTHER_SOURCE_ERROR = /^.+:\d+: (?:Error|sorry, unimplemented): /m;

export function causeOfFailure(messages: string): FailureCause | undefined {
  if (DOUBTFUL.test(messages)) return undefined;
  if (missingHeader(messages) !== undefined) return 'absent header';
  if (unfoundFiles(messages).length > 0) return 'absent library';
  if (undefinedSymbols(messages).length > 0) return 'absent symbol';
  if (UNSUITABLE_LIBRARY.test(messages)) return 'rejected library';
  const errors = compileErrors(messages).filter(({ text }) => !text.includes('too many errors emitted'));
  if (errors.some(({ text }) => text.startsWith('fatal'))) return undefined;
  if (errors.some(({ file }) => file !== '') || OTHER_SOURCE_ERROR.test(messages)) return 'rejected source';
  const blamesFlag = errors.some(({ text }) => /'-\w/.test(text)) || unknownFlags(messages).length > 0;
  return blamesFlag ? 'rejected flag' : undefined;
}
