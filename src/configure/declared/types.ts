/** The form of a check that a config file declares. It applies on top of what the tree's `configure` script has found. */

/**
 * A fact, or with `!` before it, its opposite:
 *
 * - `NAME`: the check of that name came out as yes, or else the script's variables of that name say so
 * - `os:linux`, `cpu:x86_64`, `endian:big`, `cc:clang`, `cxx:gcc`: the host and its compilers
 * - `target:GLOB`: one of the chosen targets matches
 * - `set:NAME=VALUE`, `set:NAME`: a setting of the script, or an environment variable, has that value, or any
 * - `script:TEXT`: the tree's script contains the text
 * - `writes:VARIABLE`: the tree's script writes the variable to config-host.mak, if only in a branch not taken
 * - `tree:PATH`: the source tree has the file
 */
type Fact = string;

/** A list holds if all of its members do. */
export type Condition = boolean | Fact | readonly Condition[] | { readonly any: readonly Condition[] };

/**
 * Text with fields: `{cflags}`, `{libs}`, `{version}`, `{major}`, `{versionCode}`, `{program}` and `{accepted}` of this
 * check, `{NAME.libs}` of another, `{set:NAME}` or `{set:NAME|default}` for a setting, `{pkg:PACKAGE:VARIABLE}`,
 * `{file:PATH}`, `{list:SETTING}` for the listed words that were found, and `{tree:version}` and its kin.
 */
type Template = string;

/** What must be on the machine. All the parts that are given must hold. */
export interface Probe {
  /** pkg-config packages, each `NAME` or `NAME >= VERSION`. They give `{cflags}`, `{libs}` and `{version}`. */
  readonly packages?: readonly Template[];
  /** Packages whose flags are added if they are installed. */
  readonly optionalPackages?: readonly string[];
  /** A program such as `curl-config`, which is asked for `--cflags` and `--libs`. */
  readonly configTool?: string;
  /** A program on the PATH. It gives `{program}`. */
  readonly program?: Template;
  /** A command that must succeed, and a text that its output must contain. */
  readonly runs?: readonly Template[];
  readonly prints?: string;
  /** Flags for the tests below, which also count towards `{cflags}` and `{libs}`. */
  readonly cflags?: Template;
  readonly libs?: Template;
  readonly headers?: readonly string[];
  /** Macros, constants, variables or inline functions that the headers declare. */
  readonly symbols?: readonly string[];
  /** Types that the headers define, such as `struct iovec`, or members, such as `struct stat.st_atim`. */
  readonly types?: readonly string[];
  /** Functions that link, and that the headers declare if there are any. */
  readonly functions?: readonly string[];
  /** C text that compiles after the headers. */
  readonly compiles?: string;
  /** A C program that links after the headers. */
  readonly links?: string;
}

/** What follows from a yes. */
export interface Effects {
  /** For config-host.mak: `NAME`, which stands for `NAME=y`, or `NAME=VALUE`. */
  readonly provides?: readonly Template[];
  /** Words to append to lists such as QEMU_CFLAGS and QEMU_LDFLAGS. */
  readonly adds?: Readonly<Record<string, Template>>;
  /**
   * Words that only some trees add, to lists that vary: `-static-pie`, or `$zlib_libs <- {libs}` where the script
   * has a variable. They go wherever the tree's script puts them, if it does. `LIBS: -lm` means that list only.
   */
  readonly addsAsScript?: readonly Template[];
  /** Settings of the script, which its Meson command line reads. */
  readonly sets?: Readonly<Record<string, Template>>;
  /** Meson options. */
  readonly options?: Readonly<Record<string, Template>>;
  /** Entries of the machine file, by `SECTION.KEY`. A compiler's command or flags get these words as well. */
  readonly machineFile?: Readonly<Record<string, Template>>;
  /** Files of the build directory, with their text. */
  readonly files?: Readonly<Record<string, Template>>;
}

/** One way to satisfy a check. */
export interface Attempt extends Probe, Effects {
  readonly when?: Condition;
}

export interface Check extends Attempt {
  readonly name: string;
  /** The flag's line in `--help`. */
  readonly help?: string;
  /** `NAME` of `--enable-NAME` and `--disable-NAME`. Without either, the tree's own default holds. */
  readonly flag?: string;
  /** In place of a flag: the check is on if this list setting has the word, and tried if it has `try-WORD`. */
  readonly listed?: { readonly setting: string; readonly word: string };
  /** Unless this holds of the script, the check does not exist. It takes only `script:` and `writes:`. */
  readonly applies?: Condition;
  /** Unless this holds the answer is no, whatever the flag says. */
  readonly when?: Condition;
  /** Unless this holds the answer is no, and `--enable-NAME` is an error. */
  readonly needs?: Condition;
  /** Unless this holds the check is made only for `--enable-NAME`. */
  readonly auto?: Condition;
  /** If this holds, no is an error even without `--enable-NAME`. */
  readonly required?: Condition;
  /** `--enable-NAME` only asks for a try. */
  readonly lenient?: boolean;
  /** Tried in order after the check's own probe. The first that holds gives the flags, and its effects count too. */
  readonly either?: readonly Attempt[];
  /** Compiler flags to test one by one. `{accepted}` is those that the C compiler knows. */
  readonly accepts?: Template;
  /** More variables for config-host.mak, as under `provides`. */
  readonly providesUnseen?: readonly Template[];
  /** What follows from a no. */
  readonly otherwise?: Effects;
  /** Added to the error. */
  readonly remedy?: string;
}
