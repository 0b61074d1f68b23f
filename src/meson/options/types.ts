import type { Place } from '../../host/diagnostics.ts';

export type OptionValue = string | number | boolean | readonly string[];

/** `umask` is an octal number or "preserve"; `standard` is a language standard, the first usable one of a list. */
export type OptionType = 'string' | 'boolean' | 'integer' | 'combo' | 'array' | 'feature' | 'umask' | 'standard';

/** The groups of Meson's introspection. `user` options come from a project's option file. */
export type OptionSection = 'core' | 'backend' | 'base' | 'compiler' | 'directory' | 'user' | 'test';

export type OptionMachine = 'host' | 'build';

/** The whole option, the option that replaces it, some of its values, or values with their replacements. */
type Deprecation = true | string | readonly string[] | ReadonlyMap<string, string>;

export interface OptionDeclaration {
  readonly name: string;
  readonly type: OptionType;
  readonly section: OptionSection;
  readonly description: string;
  readonly default: OptionValue;
  readonly choices?: readonly string[];
  readonly min?: number;
  readonly max?: number;
  /** An array that is written as command-line words, not with commas. */
  readonly words?: boolean;
  /** Has a second value for the build machine of a cross build, named `build.NAME`. */
  readonly perMachine?: boolean;
  /** In a subproject, follows the main project's option of the same name and type. */
  readonly yields?: boolean;
  readonly deprecated?: Deprecation;
  readonly place?: Place;
}

/** Who set an option. `text` is what they wrote: a flag, a variable's name, a file's line. */
export interface OptionOrigin {
  readonly kind: 'default' | 'command line' | 'config file' | 'machine file' | 'environment' | 'project' | 'configure';
  readonly text: string;
  readonly place?: Place | undefined;
  /** What a config file's syntax takes the value for, if that is not text: 16 for `0x10`. */
  readonly meaning?: OptionValue | undefined;
  /** An earlier run was given it, and the project may have changed since. */
  readonly stored?: boolean;
}

/** A request to set an option, not yet checked. `key` is `[subproject:][build.]name`. */
export interface OptionSetting {
  readonly key: string;
  readonly value: OptionValue;
  readonly origin: OptionOrigin;
}

/** Whose value is wanted. The default is the main project's, for the host machine. */
export interface OptionScope {
  readonly subproject?: string | undefined;
  readonly machine?: OptionMachine | undefined;
  /** A target's `override_options`, from `OptionStore.checkOverrides`. */
  readonly overrides?: ReadonlyMap<string, OptionValue> | undefined;
}

export interface ResolvedOption {
  /** `[subproject:][build.]name`, as on the command line. */
  readonly key: string;
  readonly subproject: string;
  readonly machine: OptionMachine;
  readonly declaration: OptionDeclaration;
  readonly value: OptionValue;
  readonly origin: OptionOrigin;
}
