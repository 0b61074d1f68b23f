import type { Diagnostic, Requirement } from '../../host/diagnostics.ts';
import type { Compiler, PkgConfigTool, Probes } from '../../probe/types.ts';
import type { Check } from '../declared/types.ts';

/** A flag for `--help`, completion and spelling suggestions; it ends in `=` when it takes a value. */
export interface CheckFlag {
  readonly flag: string;
  readonly help: string;
}

interface HostFacts {
  readonly os: string;
  /** As the compiler's macros or `--cpu` name it: `x86_64`, `x32`, `i386`, `ppc64le`, `riscv64`, ... */
  readonly cpu: string;
  /** Such as `-m64 -mcx16`. */
  readonly cpuFlags: readonly string[];
  readonly bigEndian: boolean;
}

/** What the rest of the configure stage has decided before the checks run. */
export interface StageFacts {
  readonly sourceDir: string;
  readonly buildDir: string;
  /** The whole command line in order, flags of other owners included. */
  readonly args: readonly string[];
  readonly host: HostFacts;
  /** The C compiler, detected with or without the CPU flags. */
  readonly compiler: Compiler;
  readonly pkgConfig: PkgConfigTool;
  /** The command, without the CPU flags. */
  readonly cxx: readonly string[];
  readonly targets: readonly string[];
}

export interface OptionSetting {
  readonly name: string;
  readonly value: string;
  /** The flag that set it; absent for the script's default. */
  readonly flag?: string;
}

/** Why a check came out as it did, for `why`. */
export interface CheckReason {
  readonly name: string;
  readonly found: boolean;
  /** The config-host.mak variables that it sets, or would set. */
  readonly variables: readonly string[];
  readonly text: string;
  /** The compiler's or pkg-config's own words. */
  readonly detail?: string;
  readonly flag?: string;
  /** The checks whose answers decided this one. */
  readonly needs: readonly string[];
  readonly remedy?: string;
  /** What to install, for a no. */
  readonly requirement?: Requirement;
  /** The line of the tree's `configure` that writes the first variable. */
  readonly line?: number;
}

export interface CheckResults {
  /** For config-host.mak; a name may start with `export `. */
  readonly variables: ReadonlyMap<string, string>;
  /** Every option that the script itself hands to Meson, the directories included. */
  readonly mesonOptions: readonly OptionSetting[];
  /** Flags that the script rewrites and passes to the table in meson-buildoptions.sh. */
  readonly forwardedFlags: readonly string[];
  /** The machine file's compiler commands end in the CPU flags; else they are in QEMU_CFLAGS. */
  readonly cpuFlagsInCompiler: boolean;
  /** `--extra-*flags` belong in the machine file; else they are in QEMU_CFLAGS and its kin. */
  readonly extraFlagsInMachineFile: boolean;
  /** False when the machine file must leave out `cpp` and say `link_language = 'c'`. */
  readonly cxxWorks: boolean;
  /** What declared checks put in the machine file, by `SECTION.KEY`. */
  readonly machineWords: ReadonlyMap<string, readonly string[]>;
  /** Paths relative to the build directory, with their text. */
  readonly files: ReadonlyMap<string, string>;
  readonly reasons: readonly CheckReason[];
  /** Features that were asked for and are missing. They are off for now, so that Meson can add what it misses. */
  readonly faults: readonly Diagnostic[];
  /** Writes what the script makes from Meson's output. */
  finish(): void;
}

/** The checks that one tree expects. */
export interface OpenChecks {
  flags(): CheckFlag[];
  /** Whether the script, or a declared check, takes this argument by itself. */
  claims(arg: string): boolean;
  run(facts: StageFacts, probes: Probes): Promise<CheckResults>;
}

export type { Check };
