import type { EnvironmentChange } from './environment.ts';
import type { DeferredWord } from './tests.ts';

/** `install_mode`. A part that is absent keeps its default. */
export interface FileMode {
  readonly permissions?: number;
  readonly owner?: string | number;
  readonly group?: string | number;
}

interface Installed {
  /** Empty for the main project. */
  readonly subproject: string;
  /** When absent, the tag follows from the destination. */
  readonly tag?: string | undefined;
}

/** Sources are absolute. Destinations are absolute or relative to the prefix. */
export interface InstalledFile extends Installed {
  readonly kind: 'file';
  /** The section of intro-install_plan.json. */
  readonly group: 'data' | 'headers' | 'man' | 'configure' | 'python' | 'depmf';
  readonly source: string;
  /** Includes the file's name. */
  readonly destination: string;
  readonly mode?: FileMode | undefined;
  readonly followSymlinks?: boolean | undefined;
}

export interface InstalledTree extends Installed {
  readonly kind: 'tree';
  readonly source: string;
  /** The directory that receives the contents of `source`. */
  readonly destination: string;
  readonly excludeFiles: readonly string[];
  readonly excludeDirectories: readonly string[];
  readonly mode?: FileMode | undefined;
  readonly followSymlinks?: boolean | undefined;
}

interface InstalledDirectory extends Installed {
  readonly kind: 'directory';
  readonly destination: string;
  readonly mode?: FileMode | undefined;
}

export interface InstalledSymlink extends Installed {
  readonly kind: 'symlink';
  /** Includes the link's name. */
  readonly destination: string;
  readonly pointingTo: string;
}

export interface InstallScript extends Installed {
  readonly kind: 'script';
  readonly command: readonly DeferredWord[];
  readonly environment?: readonly EnvironmentChange[];
  readonly skipIfDestdir: boolean;
  readonly runsInDryRun: boolean;
}

/** Everything that is installed besides the outputs of targets. */
export type InstallEntry = InstalledFile | InstalledTree | InstalledDirectory | InstalledSymlink | InstallScript;

/** One output of a target, as the backend hands it over. */
export interface InstalledOutput extends Installed {
  readonly kind: 'output';
  /** Absolute. A custom target's output may be a directory. */
  readonly source: string;
  /** Includes the file's name. */
  readonly destination: string;
  readonly mode?: FileMode | undefined;
  /** A file that was not built is skipped. */
  readonly optional?: boolean;
  /** Present for programs and shared libraries: the files that can be stripped and can hold run paths. */
  readonly binary?: {
    readonly strip: boolean;
    /** The run paths that were added only so that it runs from the build directory. */
    readonly buildRpaths: readonly string[];
    readonly installRpath: string;
    /** Mach-O only: the install name of each library of this build that it links, and the name once installed. */
    readonly installNames?: Readonly<Record<string, string>>;
  };
}

export interface InstallSettings {
  readonly prefix: string;
  /** The directory options by name (`bindir`, `libdir`, ...), as `get_option()` gives them. */
  readonly directories: Readonly<Record<string, string>>;
  readonly umask: number | 'preserve';
  /** Absent in a cross build that names no `strip`. */
  readonly strip?: readonly string[] | undefined;
}
