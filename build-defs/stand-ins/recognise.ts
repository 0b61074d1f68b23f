/** Tells which script a command runs, and whether its content is one whose behaviour is known. */
import { createHash } from 'node:crypto';
import { readBytes } from '../../src/host/files.ts';
import { basename, resolve } from '../../src/host/paths.ts';
import type { Context } from '../../src/meson/interpreter/context.ts';
import type { CommandCall, CommandOutput } from '../../src/meson/request.ts';

const INTERPRETER = /^(python[\d.]*|py|sh|bash|dash|env)(\.exe)?$/i;

export interface ScriptCall {
  /** Absolute. */
  readonly path: string;
  readonly args: readonly string[];
}

/** The script of this name that a command runs, directly or through its interpreter. */
export function scriptCall({ command, cwd }: CommandCall, name: string): ScriptCall | undefined {
  const index = command.findIndex((word) => !INTERPRETER.test(basename(word)));
  const script = command[index];
  if (script === undefined || basename(script) !== name) return undefined;
  return { path: resolve(cwd, script), args: command.slice(index + 1) };
}

/** A digest of a script's statements. Comment lines, empty lines and the kind of line end do not count. */
export function fingerprint(text: string): string {
  const lines = text.split('\n').map((line) => line.trimEnd());
  const statements = lines.filter((line) => !/^\s*(#|$)/.test(line));
  return createHash('sha256').update(statements.join('\n')).digest('hex').slice(0, 16);
}

const fingerprints = () => new Map<string, string | undefined>();

/** The fingerprint of a file. A change to the file makes Ninja configure again. */
export function fingerprintOf(path: string, { run }: Context): string | undefined {
  const known = run.state.get(fingerprints);
  if (!known.has(path)) {
    const text = readBytes(path)?.toString('latin1');
    if (text !== undefined) run.session.inputs.register(path);
    known.set(path, text === undefined ? undefined : fingerprint(text));
  }
  return known.get(path);
}

/** The call, if it runs a script of this name with one of these fingerprints. */
export function knownScript(
  call: CommandCall,
  context: Context,
  name: string,
  known: readonly string[],
): ScriptCall | undefined {
  const script = scriptCall(call, name);
  return script && known.includes(fingerprintOf(script.path, context) ?? '') ? script : undefined;
}

export function printed(lines: readonly string[]): CommandOutput {
  return { status: 0, stdout: lines.map((line) => `${line}\n`).join(''), stderr: '' };
}
