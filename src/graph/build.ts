import type { Dependency } from './dependencies.ts';
import type { Roots } from './files.ts';
import type { InstallEntry, InstallSettings } from './install.ts';
import type { OptionValue, Target } from './targets.ts';
import type { Test, TestSetup } from './tests.ts';
import type { MachineInfo, PerMachine, Toolchain } from './toolchains.ts';

export interface Project {
  readonly name: string;
  /** Empty for the main project. */
  readonly subproject: string;
  /** `undefined` (the word) when the project gives none. */
  readonly version: string;
  readonly licenses: readonly string[];
  readonly licenseFiles: readonly string[];
  readonly subprojectDir: string;
}

/** One row of meson-info/intro-buildoptions.json. */
export interface OptionRecord {
  /** With its prefixes: `slirp:werror`, `build.c_args`. */
  readonly name: string;
  readonly value: OptionValue;
  readonly section: 'core' | 'backend' | 'base' | 'compiler' | 'directory' | 'user' | 'test';
  readonly machine: 'any' | 'build' | 'host';
  /** A feature option is a `combo`. */
  readonly type: 'string' | 'boolean' | 'combo' | 'integer' | 'array';
  readonly choices?: readonly string[] | undefined;
  readonly description: string;
}

/** All that evaluating a project yields, and all that the backend sees. */
export interface BuildGraph extends Roots {
  /** The main project first. */
  readonly projects: readonly Project[];
  readonly cross: boolean;
  readonly toolchains: PerMachine<Toolchain>;
  readonly options: readonly OptionRecord[];
  /** In the order of their definition. */
  readonly targets: readonly Target[];
  /** The external dependencies that were found, for introspection. */
  readonly dependencies: readonly Dependency[];
  /** Benchmarks too. */
  readonly tests: readonly Test[];
  readonly testSetups: readonly TestSetup[];
  readonly install: readonly InstallEntry[];
  readonly installSettings: InstallSettings;
  /** The machine that the built programs make code for. Only introspection uses it. */
  readonly targetMachine: MachineInfo;
  /** The release of Meson whose formats the introspection files have. */
  readonly mesonVersion: string;
  /** The path of Ninja. */
  readonly ninja: string;
  /** Programs that wrap each compile, outermost first. */
  readonly launcher: readonly string[];
  /** Keeps absolute source and build paths out of compile commands. */
  readonly relativePaths: boolean;
  /** A header that sources include first, to precompile where that pays. */
  readonly precompiledHeader?: string | undefined;
}

/** An option's value for the main project. */
export function optionValue(graph: BuildGraph, name: string): OptionValue | undefined {
  return graph.options.find((option) => option.name === name)?.value;
}
