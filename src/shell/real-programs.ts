/** Starts a real program for a script. The script's files must be on the disk by now. */
import type { Environment } from '../host/environment.ts';
import { runOnFiles } from '../host/process-on-files.ts';
import { bytesOfText, textOfBytes, unescapeCharacters } from './bytes.ts';
import type { ProgramCall, Result } from './types.ts';

const plainEnvironments = new WeakMap<Environment, Environment>();

/** The exported variables, as a program outside the shell gets them. */
export function plainEnvironment(call: Pick<ProgramCall, 'environment'>): Environment {
  const env = call.environment();
  const plain =
    plainEnvironments.get(env) ??
    Object.fromEntries(Object.entries(env).map(([name, value = '']) => [name, unescapeCharacters(value)]));
  plainEnvironments.set(env, plain);
  return plain;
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
