/** Runs a command on the words after its name, and returns the exit status. */
export type CommandMain = (args: readonly string[]) => number | Promise<number>;

export interface Command {
  readonly summary: string;
  /** For build.ninja and scripts; left out of help and completion. */
  readonly internal?: true;
  /** Commands load on demand, to keep start-up short. */
  readonly load: () => Promise<{ readonly main: CommandMain }>;
}

export const COMMANDS: Readonly<Record<string, Command>> = {
  configure: { summary: 'Configure a source tree (the default command)', load: () => import('./configure.ts') },
  regenerate: { summary: 'Repeat the configuration of a build directory', load: () => import('./regenerate.ts') },
  cache: { summary: 'Show or clear the probe cache', load: () => import('./cache.ts') },
  build: { summary: 'Build the default targets, or those named', load: () => import('./build.ts') },
  clean: { summary: 'Remove what was built', load: () => import('./clean.ts') },
  test: { summary: 'Build and run tests', load: () => import('./test.ts') },
  install: { summary: 'Build and install', load: () => import('./install.ts') },
  uninstall: { summary: 'Remove what the last install placed', load: () => import('./uninstall.ts') },
  targets: { summary: 'List what can be built', load: () => import('./targets.ts') },
  options: { summary: 'List the options, their values, and who set them', load: () => import('./options.ts') },
  print: { summary: 'Print a variable, macro or option', load: () => import('./print.ts') },
  meson: { summary: "Run one of Meson's commands, with its flags", load: () => import('./meson.ts') },
  completion: { summary: 'Print the completion script for bash, zsh or fish', load: () => import('./completion.ts') },
  complete: { summary: 'Answer a completion script', internal: true, load: () => import('./complete.ts') },
  help: { summary: 'List the commands, and the main targets', load: () => import('./help.ts') },
  'update-catalogs': { summary: 'Update .po files', internal: true, load: () => import('./update-catalogs.ts') },
  'with-catalogs': { summary: 'Run itstool on catalogs', internal: true, load: () => import('./with-catalogs.ts') },
  internal: { summary: 'Run a step of build.ninja', internal: true, load: () => import('./internal.ts') },
  why: { summary: 'Say why something is on or off', load: () => import('./why.ts') },
  doctor: { summary: 'List the tools, and what each absent feature needs', load: () => import('./doctor.ts') },
  verify: { summary: 'Ask every probe again, alone and uncached', load: () => import('./verify.ts') },
  diff: { summary: 'Compare two build directories', load: () => import('./diff.ts') },
  kconfig: { summary: 'List and search boards, devices and bundles', load: () => import('./kconfig.ts') },
  report: { summary: 'Write an HTML page about a configuration', load: () => import('./report.ts') },
  // END
};
