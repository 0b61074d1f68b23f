/** What the rest of the program may ask about the machine. Requests and answers are plain data. */

import type { Requirement } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import type { Shortcut } from './shortcuts/table.ts';

export type Language = 'c' | 'cpp' | 'objc' | 'objcpp';

/** Meson's names, as `compiler.get_linker_id()` returns them. */
export type LinkerId = 'ld.bfd' | 'ld.gold' | 'ld.lld' | 'ld.mold' | 'ld64' | 'ld64.lld' | 'ld.solaris' | 'unknown';

/** The machine that a compiler makes code for, read from its predefined macros. */
export interface Target {
  /** Meson's names: linux, windows, cygwin, darwin, freebsd, netbsd, openbsd, dragonfly, sunos, haiku, gnu, android, emscripten, none. */
  readonly system: string;
  /** Meson's names: x86, x86_64, arm, aarch64, ppc, ppc64, s390x, riscv64, mips64, loongarch64, ..., unknown. */
  readonly cpuFamily: string;
  readonly endian: 'little' | 'big';
  readonly pointerBytes: number;
}

export interface CompilerRequest {
  readonly language: Language;
  /** Words as the user gave them; may start with launchers (`ccache gcc`) and end with flags (`-m64`). */
  readonly command: readonly string[];
  /** Flags that decide the target but are no part of the command, such as the configure stage's CFLAGS. They apply to `macros` and `target`. */
  readonly args?: readonly string[];
  /** Flags that may choose another linker: LDFLAGS, or `-fuse-ld=` for `c_ld`. They apply to `linker`. */
  readonly linkArgs?: readonly string[];
}

export interface Compiler {
  readonly language: Language;
  /** The command without launchers, as given (`['cc', '-m64']`). Probes run this. */
  readonly command: readonly string[];
  /** The launchers that stood before it (`['ccache']`). A build runs `[...launcher, ...command]`. */
  readonly launcher: readonly string[];
  /** Where `command[0]` was found. */
  readonly path: string;
  readonly id: 'gcc' | 'clang';
  /** Apple's Clang, whose version numbers are its own. */
  readonly apple: boolean;
  /** `12.2.0` */
  readonly version: string;
  /** One line for people: `gcc version 12.2.0 (Debian 12.2.0-14)`. */
  readonly banner: string;
  /** What `-dumpmachine` prints. */
  readonly triple: string;
  readonly linker: { readonly id: LinkerId; readonly version: string };
  /** Predefined macros and their values; test one with `name in macros`. */
  readonly macros: Readonly<Record<string, string>>;
  /** The built-in `#include <...>` path, normalised. */
  readonly includeDirs: readonly string[];
  /** Where Apple's compilers look for frameworks. */
  readonly frameworkDirs: readonly string[];
  /** The built-in library directories that exist, in the order and spelling that Meson searches them. */
  readonly libraryDirs: readonly string[];

  readonly target: Target;
}

export interface Archiver {
  readonly command: readonly string[];
  readonly path: string;
  readonly id: 'ar' | 'applear';
  /** `csrD`, or `csr` where there is no deterministic mode. */
  readonly flags: string;
  /** `csrDT`; equal to `flags` where thin archives are not to be had. */
  readonly thinFlags: string;
  readonly responseFiles: boolean;
}

/** A shortcut that a probe could not take. */
export interface Declined {
  readonly shortcut: Shortcut;
  /** A sentence that starts with the flag, program or variable at fault. */
  readonly reason: string;
}

/** What was run and what it said. A batched answer shows the command of the lone check. */
export interface Evidence {
  readonly command: readonly string[];
  /** The tool's own words about this request; empty when it had none. */
  readonly output: string;
  /** The program that was compiled, if there was one. */
  readonly source?: string;
  /** Absent if every shortcut was open to it. */
  readonly declined?: readonly Declined[] | undefined;
}

export type Detected<T> =
  | { readonly found: true; readonly value: T }
  | {
      readonly found: false;
      /**
       * `missing`: no such program; `broken`: it fails to run; `unsupported`: it is neither GCC nor Clang; `launcher`: it
       * only starts a compiler, and names none.
       */
      readonly problem: 'missing' | 'broken' | 'unsupported' | 'launcher';
      /** The word of a compiler's command that is missing. */
      readonly absent?: string | undefined;
      /** A whole sentence for an error message. */
      readonly reason: string;
      readonly evidence: Evidence;
    };

/**
 * The flags of a check, by origin. The service adds what Meson adds (`-O0`, large-file and
 * error-on-unknown flags), then orders and de-duplicates all of it as Meson does.
 * Link flags are used only by checks that link, so callers always pass everything.
 */
export interface CheckFlags {
  /** From `dependencies:`, with their include directories as `-I` flags. */
  readonly dependencyArgs?: readonly string[];
  readonly dependencyLinkArgs?: readonly string[];
  /** The `<lang>_args` option. */
  readonly optionArgs?: readonly string[];
  /** `-fuse-ld=` for `<lang>_ld`, then the `<lang>_link_args` option. */
  readonly optionLinkArgs?: readonly string[];
  /** `include_directories:` as `-I` flags, then `-std=`, then `args:`. */
  readonly args?: readonly string[];
}

/** A program given as text, or by absolute path. */
export type Source = string | { readonly file: string };

interface Common {
  readonly compiler: Compiler;
  readonly flags?: CheckFlags;
}

interface TestProgram extends Common {
  readonly source: Source;
  /** What the log calls the check. It has no part in the answer, or in its key. */
  readonly title?: string;
}

interface Prefixed extends Common {
  readonly prefix?: string;
}

interface Measuring extends Prefixed {
  /** Not a cross build. A program then prints the number, so it must link and run, and it sees what <stdio.h> declares. */
  readonly native?: boolean;
}

export type Check =
  /** has_argument, has_multi_arguments: all of `tested` together. */
  | (Common & { readonly kind: 'flag'; readonly tested: readonly string[] })
  /** has_link_argument, has_multi_link_arguments. */
  | (Common & {
      readonly kind: 'link-flag';
      readonly tested: readonly string[];
    })
  | (Prefixed & { readonly kind: 'function'; readonly name: string })
  /** has_header: the header exists. */
  | (Prefixed & { readonly kind: 'header'; readonly header: string })
  /** check_header: the header compiles. */
  | (Prefixed & { readonly kind: 'usable-header'; readonly header: string })
  | (Prefixed & {
      readonly kind: 'header-symbol';
      readonly header: string;
      readonly symbol: string;
    })
  | (Prefixed & {
      readonly kind: 'members';
      readonly type: string;
      readonly members: readonly string[];
    })
  | (Prefixed & { readonly kind: 'type'; readonly type: string })
  /** `ok`: the prefix preprocesses. `text` is the expansion, absent for an undefined macro. */
  | (Prefixed & { readonly kind: 'define'; readonly name: string })
  /** These three answer in `number`; `ok` is false (and `number` -1) if the program cannot be built. */
  | (Measuring & { readonly kind: 'sizeof'; readonly type: string })
  | (Measuring & { readonly kind: 'alignment'; readonly type: string })
  | (Measuring & { readonly kind: 'compute-int'; readonly expression: string })
  /** `name` is one of `functionAttributes` (attributes.ts). */
  | (Common & { readonly kind: 'function-attribute'; readonly name: string })
  /** symbols_have_underscore_prefix, answered in `ok`. */
  | (Common & { readonly kind: 'underscore-prefix' })
  /** The compiler makes programs: it links one, or with `compileOnly` (a cross compiler) compiles one. With `run`, the program must start too. */
  | (Common & {
      readonly kind: 'sanity';
      readonly compileOnly?: boolean;
      readonly run?: boolean;
    })
  /** An empty program links with `library`, which is `-lname` or a path. Callers use `findLibrary`. */
  | (Common & { readonly kind: 'library'; readonly library: string })
  | (TestProgram & { readonly kind: 'compiles' })
  | (TestProgram & { readonly kind: 'links' })
  /** `ok`: it linked. `run` has the result. `wrapper` is the exe wrapper of a cross build. The run itself is never cached. */
  | (TestProgram & {
      readonly kind: 'runs';
      readonly wrapper?: readonly string[];
    })
  /**
   * For the configure stage: `COMMAND args -c|-E|nothing -o OUT SOURCE linkArgs`, with nothing added or reordered.
   * `text` is the output of `preprocess`, and the object or program (as Latin-1) if `wantOutput` is set.
   */
  | {
      readonly kind: 'verbatim';
      readonly compiler: Compiler;
      readonly mode: 'preprocess' | 'compile' | 'link' | 'run';
      /** Absent for a link of objects alone. */
      readonly source?: Source | undefined;
      /** What the output is to call the source. Its extension gives the language; `-` is the standard input. */
      readonly name?: string | undefined;
      /** The content (as Latin-1) of files that the flags name, and that need not be on the disk. */
      readonly files?: Readonly<Record<string, string>> | undefined;
      readonly args: readonly string[];
      readonly linkArgs?: readonly string[];
      readonly wantOutput?: boolean;
    };

export type VerbatimCheck = Extract<Check, { kind: 'verbatim' }>;

/** How a compiler command ended that did not succeed. */
export interface Failure {
  readonly status: number;
  /** A file that was in the output's place is still there. */
  readonly keepsOutput: boolean;
}

export interface RunResult {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Answer extends Evidence {
  readonly ok: boolean;
  /** A bigint where a number would lose digits. */
  readonly number?: number | bigint;
  readonly text?: string;
  readonly run?: RunResult;
  /** Of a `verbatim` check that failed. */
  readonly failure?: Failure | undefined;
  /** Only from the guessing view: the real check is still queued. */
  readonly guessed?: boolean;
}

export interface LibraryRequest extends Common {
  readonly name: string;
  /** Searched before the compiler's own directories. */
  readonly dirs?: readonly string[];
  readonly type: 'prefer-shared' | 'prefer-static' | 'shared' | 'static';
}

export interface LibraryAnswer extends Evidence {
  /** `['-lz']` or `['/usr/lib/libz.a']`; absent if there is no such library. */
  readonly linkArgs?: readonly string[];
}

export interface PkgConfigTool {
  readonly command: readonly string[];
  /** The `pkg_config_path` option, which replaces PKG_CONFIG_PATH. Absent: a native tool inherits the variable. */
  readonly path?: readonly string[];
  /** The `pkg_config_libdir` and `sys_root` properties. */
  readonly libdir?: readonly string[];
  readonly sysroot?: string;
}

export interface PackageRequest {
  readonly tool: PkgConfigTool;
  readonly name: string;
  readonly static?: boolean;
  /** It is probably absent, so its flags are asked for only once it has told its version. The answer is the same. */
  readonly doubtful?: boolean;
  /** With a compiler, `-lfoo` is resolved to a file as Meson does, in `linkArgs`. */
  readonly compiler?: Compiler;
  readonly flags?: CheckFlags;
}

export interface Package {
  readonly version: string;
  /** The words of `--cflags`. */
  readonly compileArgs: readonly string[];
  /** What Meson links with; equal to `rawLinkArgs` if the request had no compiler. */
  readonly linkArgs: readonly string[];
  /** The words of `--libs`. */
  readonly rawLinkArgs: readonly string[];
  /** Libraries (`pcre2-8`) that a static request needs and for which there is no archive. */
  readonly missingArchives: readonly string[];
}

/** Why pkg-config gave no package. */
export interface PackageFault {
  /** A clause that names what is at fault. */
  readonly message: string;
  readonly remedy?: string | undefined;
  /** The package itself, one that it requires, or pkg-config. */
  readonly requirement: Requirement;
}

export interface PackageAnswer extends Evidence {
  /** Absent if the package, or one that it requires, is not installed. The caller compares versions. */
  readonly package?: Package;
  /** Present whenever `package` is absent. */
  readonly fault?: PackageFault;
}

export interface HelperRequest {
  readonly command: readonly string[];
  readonly cwd?: string;
  /** In place of `cwd`: a new directory with these files, by relative path. Its name shows as `.` in the output. */
  readonly scratch?: Readonly<Record<string, string>>;
  /** Set on top of the session's environment; `undefined` unsets. */
  readonly env?: Environment;
  readonly stdin?: string;
  readonly timeoutSeconds?: number;
  /** What it prints differs from run to run, so only its exit status is the answer. */
  readonly onlyStatus?: boolean;
  /**
   * All that the result depends on beside the program itself. Without this, or for a program that could be a shim for
   * another (shortcuts/table.ts), it is remembered for this run only.
   */
  readonly inputs?: {
    /** These inputs cover all that the program starts or imports, so it need not be a known one. */
    readonly coverProgram?: boolean;
    /** The program runs on Python. Its variables, the modules that it imports and the `.pth` files in `files` count too. */
    readonly python?: boolean;
    /** A failure is kept only if it says this, which names a cause that the inputs watch. */
    readonly knownFailure?: string;
    /** Files, present or not. A directory stands for the list of its entries. */
    readonly files?: readonly string[];
    /** Directories with everything under them (`__pycache__` aside). */
    readonly trees?: readonly string[];
    readonly variables?: readonly string[];
    /** More `files`, known only from the output (Python's `sys.path`). */
    readonly discovered?: (result: RunResult) => readonly string[];
  };
}

/**
 * Every request is memoised by value, so asking early (without awaiting) is how to prefetch.
 * Checks that are waiting at the same time share compiler runs. A "no" is an answer, never an
 * exception; a probe that hangs or is killed by a signal throws a DiagnosticError.
 */
export interface Probes {
  detectCompiler(request: CompilerRequest): Promise<Detected<Compiler>>;
  /** The first of the commands that works. */
  detectArchiver(candidates: readonly (readonly string[])[]): Promise<Detected<Archiver>>;
  check(request: Check): Promise<Answer>;
  /** compiler.find_library() without its header checks. */
  findLibrary(request: LibraryRequest): Promise<LibraryAnswer>;
  /** The value is its version. */
  detectPkgConfig(tool: PkgConfigTool): Promise<Detected<string>>;
  findPackage(request: PackageRequest): Promise<PackageAnswer>;
  /** Undefined if the package lacks the variable; `defines` are `--define-variable` pairs. */
  packageVariable(
    tool: PkgConfigTool,
    name: string,
    variable: string,
    defines?: readonly (readonly [string, string])[],
  ): Promise<string | undefined>;
  /** Any other query, such as `['--atleast-version=2.56', 'glib-2.0']`. Cached like the rest. */
  pkgConfig(tool: PkgConfigTool, args: readonly string[]): Promise<RunResult>;
  /** The absolute path of an executable on PATH, with PATHEXT on Windows. A name with a slash is tested as it is. Starts nothing. */
  findProgram(name: string): string | undefined;
  /** A program without side effects. One that cannot be started gives status 127. */
  runHelper(request: HelperRequest): Promise<RunResult>;
  /**
   * Runs what may change files that probes read, such as a project's command. No earlier answer is then used unchecked.
   * `paths` are all that it can change, where that is known.
   */
  changingFiles<T>(action: () => T | Promise<T>, paths?: readonly string[]): Promise<T>;
  /** From now on, probes run in this environment. The guessing view ignores the call. */
  useEnvironment(env: Environment): void;
  /** This view in an environment of its own, which `useEnvironment` leaves as it is. */
  inEnvironment(env: Environment): Probes;
  /** The same requests at low priority, with real answers: for prefetching what may not be needed. Nothing is logged, and errors are left for a real caller.
   * `last` is for what only the end of the run needs: it fills cores that would be idle. */
  background(when?: 'last'): Probes;
  /** For long stretches of computing: a promise while probes are under way, and awaiting it lets the next ones start. */
  pause(): Promise<void> | undefined;
  /**
   * The view for one pass of the look-ahead. `check` and `findLibrary` give a settled answer if there is one, else queue the
   * real check at low priority and guess at once. The other methods really wait, as `background()` does.
   */
  guessing(): Probes;
}

export interface ProbeOptions {
  /** Processes at a time. */
  readonly jobs: number;
  /** False for `--no-cache`. With `drop`, each answer that is asked for is taken out of the cache and not put back. */
  readonly cache: boolean | 'drop';
  /** No probe shares a run with another, and none is answered without its own. */
  readonly alone?: boolean;
}

/** All that can be asked, as plain data. */
export type ProbeRequest =
  | { readonly kind: 'compiler'; readonly request: CompilerRequest }
  | { readonly kind: 'archiver'; readonly request: readonly (readonly string[])[] }
  | { readonly kind: 'check'; readonly request: Check }
  | { readonly kind: 'library'; readonly request: LibraryRequest }
  | { readonly kind: 'pkg-config'; readonly request: PkgConfigTool }
  | { readonly kind: 'package'; readonly request: PackageRequest }
  | { readonly kind: 'query'; readonly request: { readonly tool: PkgConfigTool; readonly args: readonly string[] } }
  | { readonly kind: 'helper'; readonly request: HelperRequest };

/** An answer as the log shows it and as `verify` compares it. */
export interface ProbeReport extends Evidence {
  /** In a few words. */
  readonly result: string;
  /** Whatever else of the answer a build can depend on. */
  readonly particulars?: string | undefined;
}

/** How an environment differs from the one that the run started with. `null` unsets. */
export type Variables = Readonly<Record<string, string | null>>;

/** One request of a real caller. */
export interface ProbeRecord extends ProbeReport {
  readonly title: string;
  readonly asked: ProbeRequest;
  readonly variables?: Variables | undefined;
}

export interface ProbeService extends Probes {
  /**
   * Called when a real caller must wait; `queued` tells whether somebody had asked for the request before.
   * While a promise returned by the listener is pending (200 ms at most), checks that can share a compiler run are
   * held back so that the look-ahead can add to the batch. Returns a function that removes the listener.
   */
  onWait(listener: (wait: { readonly title: string; readonly queued: boolean }) => unknown): () => void;
  /** Grows with each request, by whomever, that was neither made before nor in the cache. */
  newWork(): number;
  /** Takes back the checks that a look-ahead has queued, until somebody asks for them again. */
  withdrawGuesses(): void;
  /** Keeps in the cache a value that is slow to compute and follows from its key alone. It comes back as plain JSON. */
  derive<T>(label: string, key: unknown, compute: () => T): T;
  /** Asks as the method for that kind of request would. */
  report(asked: ProbeRequest, variables?: Variables): Promise<ProbeReport>;
  /** What real callers have asked, in the order of first asking, with the latest answers. */
  records(): ProbeRecord[];
  /** The text of the log: each record's source, command and output. */
  log(): string;
  /** Drops queued guesses, ends their processes, saves the cache and removes scratch files. Call it on failure too. */
  close(): Promise<void>;
}
