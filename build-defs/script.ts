/** What is known of the surroundings that QEMU's `configure` scripts expect. Nothing here says what a script decides. */

/** Where a script keeps its test programs. Nothing reads them once Meson has started. */
export const SCRATCH_FOLDER = 'config-temp';

/** Paths of the build directory that tsconfigure keeps itself. What a script does to them is dropped. */
export const OWN_PATHS: readonly string[] = ['meson-private', 'meson-info', 'meson-logs', 'config.status'];

/**
 * Files of the tree that a script is told exist. tsconfigure is the Meson, and it asks for a subproject only in the
 * configurations that use it.
 */
export const SUPPLIED_FILES: readonly string[] = ['meson/meson.py', 'subprojects/keycodemapdb/README'];

/** The table of flags that a tree generates from its Meson options, and its function that prints their help. */
export const FLAG_TABLE = { file: 'scripts/meson-buildoptions.sh', helpFunction: 'meson_options_help' } as const;

/** What to give a script that does not take a flag. `checkout`: the tree has a `.git`. */
export function olderSpelling(word: string, checkout: boolean): string | undefined {
  if (word === '--disable-download') return checkout ? '--with-git-submodules=validate' : undefined;
  if (/^--with-git-submodules=(?:validate|ignore)$/.test(word)) return '--disable-git-update';
  return /^--cross-prefix-\w+=./.test(word) ? `${word.replace('-prefix-', '-cc-')}gcc` : undefined;
}

/** Python packages that tsconfigure does without: it is the Meson, and nothing is installed with pip. */
export const NEEDLESS_PACKAGES: readonly string[] = [
  'meson',
  'pycotap',
  'tomli',
  'distlib',
  'pip',
  'setuptools',
  'wheel',
];

/** The fingerprints of `probe-gdb-support.py`, which prints the targets that its table has for gdb's architectures. */
export const DEBUGGER_PROBES: readonly string[] = ['6212e7c198a9969c', 'de82d16882b8a9dc', '33fb4d3741751efb'];

/** The commands that may be a container engine, in the order tried. Upstream also tries `sudo`. */
export const CONTAINER_ENGINES: readonly { readonly engine: string; readonly command: readonly string[] }[] = [
  { engine: 'podman', command: ['podman'] },
  { engine: 'podman', command: ['podman-remote'] },
  { engine: 'podman', command: ['podman', '--remote'] },
  { engine: 'docker', command: ['docker'] },
];

/** The `--enable-` flags that stand for a kind of target, each with the end of those targets' names. */
export const TARGET_SWITCHES: ReadonlyMap<string, string> = new Map([
  ['system', '-softmmu'],
  ['user', '-user'],
  ['linux-user', '-linux-user'],
  ['bsd-user', '-bsd-user'],
]);

/** The flags that say whether a run may reach the network or a container engine. */
export const OUTSIDE_FLAGS = /^--(en|dis)able-(download|containers|git-update)$/;

/** No build works without these submodules. Any other is a library that the system may have, or firmware. */
export const ESSENTIAL_SUBMODULES = /keycodemapdb|berkeley-/;
