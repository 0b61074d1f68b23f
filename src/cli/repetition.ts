/** What the commands that configure a directory again start from, whoever configured it before. */
import { type Invocation, readInvocation, storedInvocation } from '../configure/build-directory/invocation.ts';
import { formatDiagnostic, printError } from './terminal.ts';

const CONFIG_FILE_FLAG = /^--(?:config|preset)(?:=|$)/;

let takingOver = false;

/** Whether this process has found no record of its own, and has looked for another program's. */
export const isTakingOver = (): boolean => takingOver;

function warn(message: string, remedy?: string): void {
  printError(formatDiagnostic({ message, remedy }, 'warning'));
}

/** `added` are the flags that this run adds. Nothing is returned for a directory that nobody has configured. */
export async function earlierRun(
  buildDir: string,
  added: readonly string[],
  environment: 'as before' | 'anew' = 'as before',
): Promise<Invocation | undefined> {
  const own = storedInvocation.readIfPresent(buildDir);
  if (own) return own;
  takingOver = true;
  const { upstreamInvocation } = await import('../configure/build-directory/upstream.ts');
  const found = await upstreamInvocation(buildDir, process.env);
  if (!found) return undefined;
  printError(`Taking the flags from ${found.file}`);
  if (!found.hasEnvironment && environment === 'as before') {
    warn(
      'Meson does not list the variables that it was run with, so CC, CFLAGS and their kin are read anew',
      'If they were set then and are not now, set them and run "tsconfigure meson setup --wipe".',
    );
  }
  const isFlag = (word: string): boolean => word.startsWith('-');
  for (const word of found.args.filter((each) => each !== '' && !isFlag(each))) {
    warn(`"${word}" is left out: it is no flag, and the tree's script ignored it`);
  }
  // That run read no config file.
  const config = added.some((word) => CONFIG_FILE_FLAG.test(word)) ? [] : ['--no-config'];
  return { ...found, args: [...config, ...found.args.filter(isFlag)] };
}

export async function requireEarlierRun(buildDir: string, added: readonly string[]): Promise<Invocation> {
  return (await earlierRun(buildDir, added)) ?? readInvocation(buildDir);
}
