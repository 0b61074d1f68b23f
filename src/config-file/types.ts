/** What a config file may hold. The package publishes these types, so they import only other plain types. */
import type { Check } from '../configure/declared/types.ts';

/** Each setting stands for a flag of `tsconfigure configure`. */
export interface Settings {
  /** `--source-path`, relative to the config file. */
  readonly sourcePath?: string | undefined;
  /** `--build-dir`, relative to the config file. */
  readonly buildDir?: string | undefined;
  /** `--target-list` */
  readonly targets?: readonly string[] | undefined;
  /** `--devices` */
  readonly devices?: readonly string[] | undefined;
  /** `--static` */
  readonly static?: boolean | undefined;
  /** `--prefix` */
  readonly prefix?: string | undefined;
  /** `--cc` */
  readonly cc?: string | undefined;
  /** `--cross-prefix` */
  readonly crossPrefix?: string | undefined;
  /** `--launcher`, outermost first. */
  readonly launcher?: readonly string[] | undefined;
  /** `--enable-NAME` for `true`, `--disable-NAME` for `false`. */
  readonly features?: Readonly<Record<string, boolean>> | undefined;
  /** `-DNAME=VALUE` */
  readonly options?: Readonly<Record<string, string | number | boolean | readonly string[]>> | undefined;
  /** Any other flags, one word each. */
  readonly flags?: readonly string[] | undefined;
}

export interface Preset extends Settings {
  readonly description?: string | undefined;
  /** Presets to apply first. A later one wins. */
  readonly extends?: string | readonly string[] | undefined;
}

/** Its own settings apply to every run. A preset's go on top of them, and the command line on top of both. */
export interface Config extends Settings {
  readonly $schema?: string | undefined;
  readonly presets?: Readonly<Record<string, Preset>> | undefined;
  /** Applies when the command line names no preset. */
  readonly defaultPreset?: string | undefined;
  /** Checks that a fork's `configure` script has, and tsconfigure does not know. */
  readonly checks?: readonly Check[] | undefined;
}

/** Gives a config file its type. */
export function defineConfig(config: Config): Config {
  return config;
}
