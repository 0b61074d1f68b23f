/** Runs a program with files for its standard streams. That tells how much it read, and keeps its two outputs in order. */
import fs from 'node:fs';
import type { Environment } from './environment.ts';
import { makeTemporaryDirectory, remove, writeFile } from './files.ts';
import { join } from './paths.ts';
import { exitStatus, startProcess } from './process.ts';
import { whyNeverRan, whyNotStarted } from './start-failure.ts';

interface Settings {
  /** What the program is told that it is called. */
  readonly name: string;
  readonly cwd: string;
  readonly env: Environment;
  readonly input: Buffer;
  readonly umask: number;
  /** Standard error goes where standard output does. */
  readonly joinsOutputs: boolean;
}

interface Ended {
  /** 126 when it could not start. */
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  readonly unread: Buffer;
}

function start(
  command: readonly string[],
  { name, cwd, env, umask }: Settings,
  stdio: [number, number, number],
): Promise<number> {
  return new Promise((resolve) => {
    const refused = (error: NodeJS.ErrnoException): void => {
      fs.writeSync(stdio[2], `cannot run ${name}: ${whyNotStarted(command[0] ?? '', error, { cwd, env })}\n`);
      resolve(error.code === 'ENOENT' ? 127 : 126);
    };
    const own = process.umask();
    if (umask !== own) process.umask(umask);
    try {
      startProcess(command, { argv0: name, cwd, env, stdio })
        .on('error', refused)
        .on('close', (code, signal) => resolve(exitStatus(code, signal)));
    } catch (error) {
      refused(error as NodeJS.ErrnoException);
    } finally {
      if (umask !== own) process.umask(own);
    }
  });
}

export async function runOnFiles(command: readonly string[], settings: Settings): Promise<Ended> {
  const folder = makeTemporaryDirectory();
  const [input, output, errors] = [join(folder, 'in'), join(folder, 'out'), join(folder, 'errors')];
  writeFile(input, settings.input);
  const descriptors = [fs.openSync(input, 'r'), fs.openSync(output, 'a'), fs.openSync(errors, 'a')] as const;
  try {
    const [stdin, stdout, stderr] = descriptors;
    const status = await start(command, settings, [stdin, stdout, settings.joinsOutputs ? stdout : stderr]);
    const messages = settings.joinsOutputs ? output : errors;
    const said = status === 0 ? '' : fs.readFileSync(messages, 'utf8');
    const obstacle = !said.startsWith('cannot run ') && whyNeverRan(command[0] ?? '', status, said, settings);
    if (obstacle) writeFile(messages, `cannot run ${settings.name}: ${obstacle}\n`);
    return {
      // A shell that was handed a foreign program ends with 2, for a syntax error.
      status: obstacle ? Math.max(status, 126) : status,
      stdout: fs.readFileSync(output),
      stderr: fs.readFileSync(errors),
      unread: fs.readFileSync(stdin),
    };
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
    remove(folder);
  }
}
