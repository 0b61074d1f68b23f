/** How a build directory was configured, so that it can be configured the same way again. */
import { copyEnvironment, type Environment } from '../../host/environment.ts';
import { storedFile } from '../../host/stored.ts';
import { PRESERVED_VARIABLES } from '../flags/command-line.ts';

export interface Invocation {
  /** The user's own flags, without those that steer only one run. A config file's are read anew each time. */
  readonly args: readonly string[];
  /** What relative paths in `args` start from. */
  readonly cwd: string;
  readonly sourceDir: string;
  /** Differs from where it is read once the directory has been moved or copied. */
  readonly buildDir: string;
  /** Those of the preserved variables that were set. */
  readonly env: Environment;
  /** The variables that are preserved beside the usual ones, since the tree's script reads them. */
  readonly variables?: readonly string[];
  /** The config file that was read, if any. */
  readonly configFile?: string | undefined;
}

export const storedInvocation = storedFile<Invocation>('invocation', 1);

export const readInvocation = (buildDir: string): Invocation => storedInvocation.read(buildDir);

export function preservedPart(env: Environment, variables: readonly string[] = []): Environment {
  return Object.fromEntries([...PRESERVED_VARIABLES, ...variables].map((name) => [name, env[name]]));
}

/** Today's environment, with each preserved variable set or unset as it was. */
export function restoreEnvironment({ env, variables }: Invocation, current: Environment): Environment {
  const merged = { ...copyEnvironment(current), ...preservedPart(env, variables) };
  return Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined));
}
