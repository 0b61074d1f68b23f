import type { Requirement } from '../host/diagnostics.ts';

/** Why the stage itself gave variables of config-host.mak their values, for `why`. */
export interface CheckReason {
  readonly name: string;
  readonly found: boolean;
  /** The config-host.mak variables that it sets, or would set. */
  readonly variables: readonly string[];
  readonly text: string;
  /** The compiler's or pkg-config's own words. */
  readonly detail?: string;
  readonly flag?: string;
  /** The checks whose answers decided this one. */
  readonly needs: readonly string[];
  readonly remedy?: string;
  /** What to install, for a no. */
  readonly requirement?: Requirement;
  /** The line of the tree's `configure` that writes the first variable. */
  readonly line?: number;
}
