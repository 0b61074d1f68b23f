import type { Session } from '../../../host/session.ts';
import type { Probes } from '../../../probe/types.ts';
import type { Tracer } from '../../../shell/tracer.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';

/** Who runs a command: the script itself, or its look-ahead. */
export interface Caller {
  readonly session: Session;
  /** The guessing view, for the look-ahead. */
  readonly probes: Probes;
  readonly tracer: Tracer;
  /** It must start nothing that has an effect, and should not wait for what it can guess. */
  readonly guessing: boolean;
}

/** Answers for a command whose behaviour it is known to reproduce. Any other gets `undefined`, and is really run. */
export type CommandStandIn = (call: ProgramCall, caller: Caller) => Promise<Result | undefined> | Result | undefined;
