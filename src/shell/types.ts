/** What the interpreter is given by its caller. Hosts, tests and the look-ahead differ only in what they pass. */
import type { CauseId } from '../graph/causes.ts';
import type { Place } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import type { StagedFiles } from './staged-files.ts';
import type { Stream } from './streams.ts';

/** One command, after its words are expanded. Its texts may hold escaped bytes (bytes.ts). */
export interface Call {
  /** The name first. */
  readonly words: readonly string[];
  /** Absolute, and perhaps through links. */
  readonly cwd: string;
  readonly files: StagedFiles;
  /** The exported variables. */
  environment(): Environment;
  /** All that is left of the standard input. A command that calls this has read it, but for its result's `unread`. */
  input(): string;
  /** The standard input is a file, in which a command can step back, and no pipe. */
  readonly inputIsFile: boolean;
}

export interface Result {
  readonly status: number;
  readonly stdout?: string | undefined;
  readonly stderr?: string | undefined;
  /** The end of the input that the command leaves to the next one. */
  readonly unread?: string | undefined;
  /** The outside facts that decided it. */
  readonly causes?: readonly CauseId[] | undefined;
}

/**
 * Gives nothing for a form that it does not reproduce exactly, and then has changed nothing. It reads before it writes,
 * since it is called again if a read throws `ContentPending`.
 */
export type Utility = (call: Call) => Result | undefined;

/** A command that is no function, built-in or built-in utility. */
export interface ProgramCall extends Call {
  /** Where the name was found; absent if there is no such program. */
  readonly path: string | undefined;
  readonly place: Place;
  /** Standard output and standard error go to the same place, so their order counts. */
  readonly joinsOutputs: boolean;
  /** Why the words are what they are: all of them, and each after the name. */
  /** Where standard output and standard error go. A closed one is absent. */
  readonly outputs: readonly [stdout: Stream | undefined, stderr: Stream | undefined];
  /** Why the words are what they are. */
  readonly because: readonly CauseId[];
  readonly args: readonly { readonly value: string; readonly causes: readonly CauseId[] }[];
}

export interface World {
  readonly files: StagedFiles;
  /** Where a program is that the caller supplies, which is then not sought on the PATH. */
  locate?(name: string): string | undefined;
  /** Answers for a program, or gives nothing. It is asked before a shell script is interpreted. */
  standIn?(call: ProgramCall): Promise<Result | undefined>;
  /** Starts the program at `call.path`. */
  start(call: ProgramCall & { readonly path: string }): Promise<Result>;
  /** Gets the name of each variable that the script reads. */
  readonly variablesRead?: Set<string>;
  print(stream: 'stdout' | 'stderr', text: string): void;
  /** Awaited after every few hundred commands. It may throw to end the run. */
  pause(): Promise<void> | undefined;
}
