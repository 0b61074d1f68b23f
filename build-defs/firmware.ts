/** The firmware that the tree's Makefile builds from source when there is a compiler for it. */

export interface Firmware {
  readonly directory: string;
  /** It is built for any of these targets, with the compiler of the first. */
  readonly targets: readonly [string, ...string[]];
  readonly configFile: string;
  /** The variable that tells its Makefile where the source is, and that folder below the tree's root. */
  readonly source: readonly [variable: string, folder: string];
  /** Host systems whose assembler cannot build it. */
  readonly notOn?: readonly string[];
  /** The compiler must take one of these sets of flags. */
  readonly flagChoices?: readonly (readonly string[])[];
  /** A submodule that it takes code from. */
  readonly submodule?: string;
  /** Trees that know no guest toolchains build it with the host's compiler, on these CPUs. */
  readonly hostCpus?: readonly string[];
  /** Such trees need a linker with one of these emulations. */
  readonly emulations?: readonly string[];
}

export const FIRMWARE: readonly Firmware[] = [
  {
    directory: 'pc-bios/optionrom',
    targets: ['i386-softmmu', 'x86_64-softmmu'],
    configFile: 'config.mak',
    source: ['TOPSRC_DIR', ''],
    notOn: ['darwin', 'sunos', 'haiku'],
    hostCpus: ['i386', 'x86_64'],
    emulations: ['elf_i386', 'elf_i386_fbsd', 'elf_i386_obsd', 'i386pe'],
  },
  {
    directory: 'pc-bios/vof',
    targets: ['ppc-softmmu', 'ppc64-softmmu'],
    configFile: 'config.mak',
    source: ['SRC_DIR', 'pc-bios/vof'],
  },
  {
    directory: 'pc-bios/s390-ccw',
    targets: ['s390x-softmmu'],
    configFile: 'config-host.mak',
    source: ['SRC_PATH', 'pc-bios/s390-ccw'],
    flagChoices: [['-march=z900'], ['-march=z10', '-msoft-float', '-Werror']],
    submodule: 'roms/SLOF',
    hostCpus: ['s390x'],
  },
];
