/** The outcome of a configure run. The package publishes these types, so they import nothing. */

type Value = string | number | boolean | readonly string[];

export interface OptionReport {
  /** As `-D` takes it: `[subproject:][build.]name`. */
  readonly name: string;
  readonly type: string;
  /** `user` for a project's own options. */
  readonly section: string;
  readonly value: Value;
  readonly default: Value;
  /** Who set it. `text` is what they wrote. */
  readonly setBy: {
    readonly kind:
      | 'default'
      | 'command line'
      | 'config file'
      | 'machine file'
      | 'environment'
      | 'project'
      | 'configure';
    readonly text: string;
    readonly file?: string;
    readonly line?: number;
  };
  readonly description: string;
  readonly choices?: readonly string[] | undefined;
}

export interface TargetReport {
  readonly name: string;
  readonly type:
    | `${'static' | 'shared'}_library`
    | 'shared_module'
    | 'executable'
    | `${'custom' | 'run' | 'alias'}_target`;
  /** The directory of its meson.build, relative to the source directory. */
  readonly subdir: string;
  /** Empty for the main project. */
  readonly subproject: string;
  /** Relative to the build directory. None for a run or alias target. */
  readonly outputs: readonly string[];
  readonly buildByDefault: boolean;
  readonly installed: boolean;
}

export interface CompilerReport {
  readonly machine: 'host' | 'build';
  readonly language: string;
  readonly id: string;
  readonly version: string;
  readonly command: readonly string[];
  /** The programs that stood before it, as in `CC="ccache gcc"`. */
  readonly launcher: readonly string[];
  readonly linker: { readonly id: string; readonly version: string };
}

export interface SummarySection {
  /** Empty for the main project. */
  readonly subproject: string;
  readonly title: string;
  readonly entries: readonly { readonly name: string; readonly value: string }[];
}

export interface ConfigureResult {
  /** Of the tsconfigure that made it, the Meson release that this follows, and Node. */
  readonly versions: { readonly tsconfigure: string; readonly meson: string; readonly node: string };
  readonly project: { readonly name: string; readonly version: string };
  readonly sourceDir: string;
  readonly configFile?: string | undefined;
  /** The machine that the built programs run on. */
  readonly host: {
    readonly system: string;
    readonly cpuFamily: string;
    readonly endian: string;
    readonly cross: boolean;
  };
  /** The path of Ninja. */
  readonly ninja: string;
  /** From `--launcher`. */
  readonly launcher: readonly string[];
  readonly compilers: readonly CompilerReport[];
  /** The external dependencies that were found. */
  readonly dependencies: readonly { readonly name: string; readonly version?: string | undefined }[];
  readonly options: readonly OptionReport[];
  readonly buildTargets: readonly TargetReport[];
  readonly summary: readonly SummarySection[];
}
