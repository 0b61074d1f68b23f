/** The files that a command names: their paths, their text, and GNU's words for one that is missing. */

import { pathFrom } from '../paths.ts';
import { NULL_DEVICE } from '../staged-files.ts';
import type { Call, Result } from '../types.ts';
import { decline } from './signature.ts';

export const NO_SUCH_FILE = 'No such file or directory';

/** These mean something else in this process than in the command's. */
const OWN_TO_A_PROCESS = /^\/(?:dev\/(?:std|fd\/|tty)|proc\/self\/)/;

export function pathOf(call: Call, name: string): string {
  return name === '' || OWN_TO_A_PROCESS.test(name) ? decline() : pathFrom(call.cwd, name);
}

function withoutEndSlashes(name: string): string {
  return name.endsWith('/') ? name.replace(/\/+$/, '') || '/' : name;
}

export function lastName(name: string): string {
  const bare = withoutEndSlashes(name);
  return bare === '/' ? bare : bare.slice(bare.lastIndexOf('/') + 1);
}

export function parentName(name: string): string {
  const bare = withoutEndSlashes(name);
  const slash = bare.lastIndexOf('/');
  return slash < 0 ? '.' : withoutEndSlashes(bare.slice(0, slash + 1));
}

export const isDirectory = (call: Call, name: string): boolean =>
  call.files.status(pathOf(call, name))?.kind === 'directory';

/** Whether nothing has this name. Declines where a look at it fails otherwise, as below a file or a closed directory. */
export function isMissing(call: Call, name: string): boolean {
  const { files } = call;
  const start = pathOf(call, name);
  if (start === NULL_DEVICE || files.linkStatus(start)) return false;
  let path = withoutEndSlashes(start);
  while (!files.linkStatus(path)) path = parentName(path) === path ? decline() : parentName(path);
  return files.status(path)?.kind === 'directory' && files.permits(path, 'execute') ? true : decline();
}

/** A name as most messages give it. */
export function quoted(name: string): string {
  return /['\p{Cc}]/u.test(name) ? decline() : `'${name}'`;
}

/** A name as it stands before a colon. */
function quotedIfNeeded(name: string): string {
  return /^[#~{}]|[\p{Cc} !"$&'()*:;<=>?[\\^`|]/u.test(name) ? quoted(name) : name;
}

export interface Input {
  /** `-` is the standard input. */
  readonly name: string;
  /** Absent if the file is missing. */
  readonly text: string | undefined;
}

function readInput(call: Call, name: string): Input {
  if (name === '-') return { name, text: call.input() };
  const text = call.files.read(pathOf(call, name));
  return text !== undefined || isMissing(call, name) ? { name, text } : decline();
}

/** The named files, or else the standard input. */
export function readInputs(call: Call, names: readonly string[]): Input[] {
  if (names.indexOf('-') !== names.lastIndexOf('-')) decline();
  return (names.length > 0 ? names : ['-']).map((name) => readInput(call, name));
}

/** Prints what becomes of each input, and goes on after a missing one. */
export function filterInputs(call: Call, names: readonly string[], filter: (text: string) => string): Result {
  let stdout = '';
  let stderr = '';
  for (const { name, text } of readInputs(call, names)) {
    if (text === undefined) stderr += `${call.words[0]}: ${quotedIfNeeded(name)}: ${NO_SUCH_FILE}\n`;
    else stdout += filter(text);
  }
  return { status: stderr ? 1 : 0, stdout, stderr };
}

/** Acts on each operand. The action gives the complaint about it, if any. */
export function forEachOperand(
  call: Call,
  names: readonly string[],
  act: (name: string) => string | undefined,
): Result {
  let stderr = '';
  for (const name of names) {
    const complaint = act(name);
    if (complaint !== undefined) stderr += `${call.words[0]}: ${complaint}\n`;
  }
  return { status: stderr ? 1 : 0, stderr };
}

/** For a change that must succeed, since only the real program can say why it does not. */
export function must(succeeded: boolean): undefined {
  return succeeded ? undefined : decline();
}

/** Without their newlines. The last one need not have had one. */
export function linesOf(text: string): string[] {
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

export const textOfLines = (lines: readonly string[]): string => (lines.length > 0 ? `${lines.join('\n')}\n` : '');
