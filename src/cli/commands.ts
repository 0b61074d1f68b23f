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
  // END
};
