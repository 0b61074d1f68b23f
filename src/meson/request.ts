import type { Causes } from '../graph/causes.ts';
import type { Environment } from '../host/environment.ts';
import type { Context } from './interpreter/context.ts';
import type { OptionSetting } from './options/types.ts';

/** A command that `run_command()` or `configure_file(command:)` is about to start. */
export interface CommandCall {
  readonly command: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
}

export interface CommandOutput {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Answers for a command whose behaviour it is known to reproduce. Any other gets `undefined`, and is really run. */
export type StandIn = (
  call: CommandCall,
  context: Context,
) => CommandOutput | undefined | Promise<CommandOutput | undefined>;

/** All that the evaluation of a source tree is told. The build directory and environment are the session's. */
export interface ProjectRequest {
  /** Absolute. */
  readonly sourceDir: string;
  /** A later one wins. */
  readonly options: readonly OptionSetting[];
  readonly nativeFiles: readonly string[];
  readonly crossFiles: readonly string[];
  /** The path of Ninja. */
  readonly ninja: string;
  /** Programs that wrap each compile, outermost first. */
  readonly launcher: readonly string[];
  /** Keeps absolute source and build paths out of compile commands, so that checkouts can share a compiler cache. */
  readonly relativePaths: boolean;
  /** A header that every source includes first, to precompile where that pays. */
  readonly precompiledHeader?: string | undefined;
  /** The Python that Meson would run on, where the caller knows which that is. */
  readonly ownPython?: readonly string[] | undefined;
  /** Texts whose words are known, for `split()`. A space in a path or in a quoted flag then stays within its word. */
  readonly wordLists?: ReadonlyMap<string, readonly string[]> | undefined;
  /** The causes so far, to which the evaluation adds its own. */
  readonly causes?: Causes | undefined;
  /** Asked in order. */
  readonly standIns: readonly StandIn[];
}
