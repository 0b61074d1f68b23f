import type { EnvironmentChange } from './environment.ts';

/** Text, or the outputs of a target: all of them, or only the one named. Files are absolute text. */
export type DeferredWord = string | { readonly target: string; readonly output?: string | undefined };

export type TestProtocol = 'exitcode' | 'tap' | 'gtest' | 'rust';

/** How a test is run and judged. The graph and the stored plan share it. */
export interface TestProperties {
  readonly name: string;
  /** The name of the main project, or the subproject's folder name. */
  readonly project: string;
  /** Each is `project` or `project:label`. There is at least one. */
  readonly suites: readonly string[];
  readonly environment: readonly EnvironmentChange[];
  readonly workdir?: string | undefined;
  /** In seconds. Zero or less means no limit. */
  readonly timeout: number;
  readonly protocol: TestProtocol;
  readonly priority: number;
  readonly parallel: boolean;
  readonly shouldFail: boolean;
  readonly verbose: boolean;
}

export interface Test extends TestProperties {
  readonly benchmark: boolean;
  /** One target, or the words that start an external program. */
  readonly program: readonly DeferredWord[];
  readonly args: readonly DeferredWord[];
  /** Ids of the targets it needs besides those in `program` and `args`. */
  readonly depends: readonly string[];
}

export interface TestSetup {
  /** `project:name` */
  readonly name: string;
  readonly isDefault: boolean;
  readonly wrapper: readonly string[];
  readonly gdb: boolean;
  readonly timeoutMultiplier: number;
  readonly environment: readonly EnvironmentChange[];
  readonly excludeSuites: readonly string[];
}
