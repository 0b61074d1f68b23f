import type { Language } from '../probe/types.ts';
import type { CommandWord, Program } from './commands.ts';
import type { Dependency } from './dependencies.ts';
import type { EnvironmentChange } from './environment.ts';
import { type File, type IncludeDirectories, joinPath } from './files.ts';
import type { FileMode } from './install.ts';
import type { Machine, PerLanguage } from './toolchains.ts';

export type OptionValue = string | number | boolean | readonly string[];

/** What a project gives all its targets for one machine. Targets without overrides share one object. */
export interface BuildSettings {
  /** Built-in, base and compiler options by plain name: `optimization`, `b_lto`, `c_std`, `c_args`. */
  readonly options: ReadonlyMap<string, OptionValue>;
  /** The project's arguments, then the global ones. */
  readonly compileArgs: PerLanguage<readonly string[]>;
  readonly linkArgs: PerLanguage<readonly string[]>;
  /** The languages whose standard library a machine file replaces. */
  readonly withoutStdlib: readonly Language[];
}

export function listOption(options: BuildSettings['options'], name: string): readonly string[] {
  const value = options.get(name);
  return typeof value === 'object' ? value : [];
}

export interface TargetInstall {
  /**
   * One for each output of a custom target; one for a build target. Relative to the prefix, or absolute.
   * `false` skips that output, and `true` means the default for the kind of target.
   */
  readonly directories: readonly (string | boolean)[];
  /** Parallel to `directories`. */
  readonly tags: readonly (string | undefined)[];
  readonly mode?: FileMode | undefined;
}

interface TargetBase {
  readonly name: string;
  /** Meson's id, unique in the build: `25a6634@@demo@exe`. */
  readonly id: string;
  /** The directory of its meson.build, relative to the source root. */
  readonly subdir: string;
  /** Where its outputs go, relative to the build root. Empty at the root. */
  readonly outputDir: string;
  /** File names inside `outputDir`. None for a run or alias target. */
  readonly outputs: readonly string[];
  /** Empty for the main project. */
  readonly subproject: string;
  readonly buildByDefault: boolean;
  /** Absent when it is not installed. */
  readonly install?: TargetInstall | undefined;
  readonly cause?: number | undefined;
}

/** The lists here are flat: they already hold what the target's dependencies bring. */
export interface CompiledTarget extends TargetBase {
  readonly outputs: readonly [string];
  readonly machine: Machine;
  readonly settings: BuildSettings;
  /** The compilers that it uses, in the order in which they are offered a source. */
  readonly languages: readonly Language[];
  readonly linkLanguage: Language;
  /** The languages whose runtime library is named on the link line. */
  readonly runtimes: readonly Language[];
  readonly objectSuffix: 'o' | 'obj';
  readonly sources: readonly File[];
  readonly generated: readonly Generated[];
  readonly objects: readonly (File | ExtractedObjects)[];
  readonly extraFiles: readonly File[];
  readonly includeDirectories: readonly IncludeDirectories[];
  readonly implicitIncludeDirectories: boolean;
  /** Every dependency, nested ones too, that is external or has flags. Only the flags are left to use. */
  readonly dependencies: readonly Dependency[];
  readonly compileArgs: PerLanguage<readonly string[]>;
  readonly precompiledHeaders: PerLanguage<File>;
  /** `gnu_symbol_visibility`, or empty. */
  readonly symbolVisibility: string;
  readonly positionIndependent: 'pic' | 'pie' | false;
  readonly linkArgs: readonly string[];
  readonly linkWith: readonly Linkable[];
  readonly linkWhole: readonly Linkable[];
  readonly linkDepends: readonly (File | Output)[];
  readonly buildRpath: string;
  readonly installRpath: string;
}

interface DynamicTarget extends CompiledTarget {
  /** On Windows, the import library's file name inside `outputDir`. */
  readonly importLibrary?: string | undefined;
  /** `vs_module_defs`. */
  readonly moduleDefinitions?: File | undefined;
}

export interface Executable extends DynamicTarget {
  readonly type: 'executable';
  readonly exportDynamic: boolean;
  readonly windowsSubsystem: string;
}

export interface StaticLibrary extends CompiledTarget {
  readonly type: 'static_library';
  readonly prelink: boolean;
}

export interface SharedLibrary extends DynamicTarget {
  readonly type: 'shared_library' | 'shared_module';
  readonly prefix: string;
  readonly suffix: string;
  readonly version?: string | undefined;
  readonly soversion?: string | undefined;
  /** Made by `shared_library()`, so no option can make it static. */
  readonly onlyShared?: true;
  /** Compatibility and current version. */
  readonly darwinVersions?: readonly [string, string] | undefined;
  /** The symbolic links beside it, with the install tag of each. */
  readonly aliases: readonly {
    readonly name: string;
    readonly target: string;
    readonly tag: string;
  }[];
}

export type BuildTarget = Executable | StaticLibrary | SharedLibrary;

/** Not a target itself: each half is. */
export interface BothLibraries {
  readonly type: 'both_libraries';
  readonly shared: SharedLibrary;
  readonly static: StaticLibrary;
  readonly preferred: 'shared' | 'static';
}

export interface CustomTarget extends TargetBase {
  readonly type: 'custom_target';
  /** Strings may hold `@INPUT@` and the other placeholders. */
  readonly command: readonly CommandWord[];
  readonly inputs: readonly (File | Output | GeneratedList | ExtractedObjects | Program)[];
  readonly depends: readonly (File | Output)[];
  readonly depfile?: string | undefined;
  readonly environment: readonly EnvironmentChange[];
  readonly capture: boolean;
  readonly feed: boolean;
  readonly console: boolean;
  readonly alwaysStale: boolean;
  /** What Ninja prints for it. */
  readonly description?: string | undefined;
  /** From `compiler.preprocess()`: in place of a command, each source of this is preprocessed into one output. */
  readonly preprocessor?: CompiledTarget | undefined;
}

/** One output of a custom target: `target[1]`. */
export interface CustomTargetIndex {
  readonly type: 'custom_target_index';
  readonly target: CustomTarget;
  readonly output: string;
}

export interface RunTarget extends TargetBase {
  readonly type: 'run_target';
  readonly command: readonly CommandWord[];
  readonly depends: readonly (Target | CustomTargetIndex)[];
  readonly environment: readonly EnvironmentChange[];
}

export interface AliasTarget extends TargetBase {
  readonly type: 'alias_target';
  readonly depends: readonly (Target | CustomTargetIndex)[];
}

export interface Generator {
  readonly type: 'generator';
  readonly program: Program | Executable;
  readonly arguments: readonly string[];
  /** Patterns with `@BASENAME@` or `@PLAINNAME@`. */
  readonly outputs: readonly string[];
  readonly depfile?: string | undefined;
  readonly capture: boolean;
  readonly depends: readonly Output[];
}

/** Runs once for each target that uses it, into that target's private directory. */
export interface GeneratedList {
  readonly type: 'generated_list';
  readonly generator: Generator;
  readonly subdir: string;
  /** A string input, like each output, is relative to the private directory: one of `after` makes it. */
  readonly steps: readonly {
    readonly input: File | string;
    readonly outputs: readonly string[];
  }[];
  readonly after: readonly GeneratedList[];
  readonly extraArguments: readonly string[];
  readonly environment: readonly EnvironmentChange[];
}

export interface ExtractedObjects {
  readonly type: 'extracted_objects';
  readonly target: BuildTarget;
  readonly sources: readonly File[];
  readonly generated: readonly Generated[];
  /** The target's own `objects`, when the extraction is recursive. */
  readonly objects: readonly (File | ExtractedObjects)[];
}

export type Target = BuildTarget | CustomTarget | RunTarget | AliasTarget;
/** Anything with files of its own in the build directory. */
export type Output = BuildTarget | CustomTarget | CustomTargetIndex;
export type Linkable = Output;
export type Generated = CustomTarget | CustomTargetIndex | GeneratedList;
export type Source = File | Generated;

export function isBuildTarget(node: { readonly type: string }): node is BuildTarget {
  return node.type === 'executable' || node.type === 'static_library' || isSharedLibrary(node);
}

export function isSharedLibrary(node: { readonly type: string }): node is SharedLibrary {
  return node.type === 'shared_library' || node.type === 'shared_module';
}

/** The target that makes an output. */
export function producer<T extends Target>(node: T | CustomTargetIndex): T | CustomTarget {
  return node.type === 'custom_target_index' ? node.target : node;
}

/** File names, without the directory. */
export function outputNames(node: Target | Generated): readonly string[] {
  if (node.type === 'custom_target_index') return [node.output];
  return node.type === 'generated_list' ? node.steps.flatMap((step) => step.outputs) : node.outputs;
}

/** Relative to the build directory. */
export function outputPaths(node: Target | CustomTargetIndex): string[] {
  const { outputDir } = producer(node);
  return outputNames(node).map((name) => joinPath(outputDir, name));
}

/** The first output, relative to the build directory. */
export function outputPath(node: Output): string {
  return joinPath(producer(node).outputDir, outputNames(node)[0] ?? '');
}

/** Where a target keeps its objects and generated files, relative to the build directory. */
export function privateDir(target: CompiledTarget | CustomTarget): string {
  return `${joinPath(target.outputDir, target.outputs[0] ?? '')}.p`;
}
