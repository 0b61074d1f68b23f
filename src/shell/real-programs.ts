/** Starts a real program for a script. The script's files must be on the disk by now. */
import { runOnFiles } from '../host/process-on-files.ts';
import { bytesOfText, textOfBytes, unescapeCharacters } from './bytes.ts';
import type { ProgramCall, Result } from './types.ts';

/** The exported variables, as a program outside the shell gets them. */
export function plainEnvironment(call: Pick<ProgramCall, 'environment'>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(call.environment()).map(([name, value = '']) => [name, unescapeCharacters(value)]),
  );
}

export async function startRealProgram(call: ProgramCall & { readonly path: string }): Promise<Result> {
  const { files, joinsOutputs } = call;
  const [name = '', ...args] = call.words.map(unescapeCharacters);
  const { status, stdout, stderr, unread } = await runOnFiles([unescapeCharacters(call.path), ...args], {
    name,
    cwd: unescapeCharacters(call.cwd),
    env: plainEnvironment(call),
    input: bytesOfText(call.input()),
    umask: files.umask,
    joinsOutputs,
  });
  files.disk.forget();
  const text = (bytes: Buffer): string => files.disk.toScript(textOfBytes(bytes));
  return { status, stdout: text(stdout), stderr: text(stderr), unread: text(unread) };
}
