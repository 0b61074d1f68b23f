/** What `--json` prints and the API returns. Within one schema version, fields are only ever added. */
import type { ConfigureResult, TargetReport } from '../configure/build-directory/result-types.ts';
import type { Diagnostic } from '../host/diagnostics.ts';

export interface FeatureReport {
  readonly name: string;
  readonly enabled: boolean;
  /** One line. `tsconfigure why NAME` gives the whole chain. */
  readonly reason: string;
}

export interface Build extends Omit<ConfigureResult, 'buildTargets'> {
  readonly schemaVersion: 1;
  readonly ok: true;
  readonly buildDir: string;
  /** The emulator targets, such as `aarch64-linux-user`. */
  readonly targets: readonly string[];
  /** The programs, libraries and actions that `tsconfigure targets` lists. */
  readonly mainTargets: readonly TargetReport[];
  readonly features: readonly FeatureReport[];
}

export interface ConfiguredBuild extends Build {
  /** In milliseconds. The total counts from the start of the process. */
  readonly timings: { readonly total: number; readonly phases: Readonly<Record<string, number>> };
}

export interface FailedBuild {
  readonly schemaVersion: 1;
  readonly ok: false;
  /** Every fault that does not follow from an earlier one. */
  readonly errors: readonly Diagnostic[];
}
