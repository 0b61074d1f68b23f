import { storedFile } from '../host/stored.ts';
import type { InstallEntry, InstalledOutput, InstallScript, InstallSettings } from './install.ts';
import type { TestProperties, TestSetup } from './tests.ts';

/** What the backend stores for the test runner and the installer, with every target resolved to a path. */
export const storedTestPlan = storedFile<TestPlan>('tests', 1);
export const storedInstallPlan = storedFile<InstallPlan>('install', 1);

export interface PlannedTest extends TestProperties {
  readonly benchmark: boolean;
  readonly program: readonly string[];
  readonly args: readonly string[];
  /** Where the program comes from. A `foreign` one was compiled for a machine that this one cannot run. */
  readonly origin: 'external' | 'built' | 'foreign';
  /** The program or one of its arguments is foreign, so a script may need MESON_EXE_WRAPPER. */
  readonly involvesForeignCode: boolean;
  /** Ninja targets to build first. */
  readonly prerequisites: readonly string[];
  /** Windows has no run paths: these directories hold the DLLs that it needs. */
  readonly dllDirectories: readonly string[];
}

export interface TestPlan {
  /** Highest priority first. */
  readonly tests: readonly PlannedTest[];
  readonly setups: readonly TestSetup[];
  readonly exeWrapper?: readonly string[] | undefined;
}

export interface PlannedScript extends InstallScript {
  readonly command: readonly string[];
}

export type InstallStep = Exclude<InstallEntry, InstallScript> | InstalledOutput | PlannedScript;

export interface InstallPlan extends InstallSettings {
  readonly sourceDir: string;
  /** The words that run `meson introspect`. */
  readonly introspect: readonly string[];
  /** In the order of installation. Every destination is absolute, and every tag is final. */
  readonly steps: readonly InstallStep[];
}
