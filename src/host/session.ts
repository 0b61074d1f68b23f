import type { Diagnostic } from './diagnostics.ts';
import { copyEnvironment, type Environment } from './environment.ts';
import { Inputs } from './inputs.ts';
import { Outputs } from './outputs.ts';
import { resolve } from './paths.ts';
import { Trace } from './trace.ts';
import { anchorVariables } from './working-directory.ts';

/** Where a run speaks to its user. */
export interface Reporter {
  /** Text that stays, such as a `message()` or the summary. */
  line(text: string): void;
  /** A step of progress, such as a check and its answer. A terminal shows only the latest. */
  status(text: string): void;
  warning(diagnostic: Diagnostic): void;
  /** Absent where text stays plain. */
  readonly paint?: (style: 'bold' | 'green' | 'red', text: string) => string;
}

/** One configure run's view of the outside. */
export interface Session {
  /** Absolute. */
  readonly buildDir: string;
  /** Where the relative paths of flags, variables and machine files start. */
  readonly cwd: string;
  readonly env: Environment;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
  readonly reporter: Reporter;
  readonly trace: Trace;
  /** A run that only finds out what some flags would give. It fetches nothing, and runs no post-configure script. */
  readonly isTrial: boolean;
}

type SessionSettings = Pick<Session, 'buildDir' | 'env' | 'reporter'> & Partial<Pick<Session, 'cwd' | 'isTrial'>>;

export function createSession({
  buildDir,
  cwd = resolve('.'),
  env,
  reporter,
  isTrial = false,
}: SessionSettings): Session {
  return {
    buildDir,
    cwd,
    env: anchorVariables(copyEnvironment(env), ['PATH', 'LD_LIBRARY_PATH'], cwd),
    inputs: new Inputs(),
    outputs: new Outputs(buildDir),
    reporter,
    trace: new Trace(),
    isTrial,
  };
}
