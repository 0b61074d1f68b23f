/** The package's API, for scripts. */
import { settingFlags } from '../config-file/presets.ts';
import type { Settings } from '../config-file/types.ts';
import { type Diagnostic, diagnosticOf } from '../host/diagnostics.ts';
import { SELF_COMMAND } from '../host/installation.ts';
import { lineSplitter } from '../host/lines.ts';
import { resolve } from '../host/paths.ts';
import { alteredStoredFile } from '../host/stored.ts';
import { supervise } from '../host/supervise.ts';
import { describeBuild } from './read-build.ts';
import type { Build, ConfiguredBuild, FailedBuild } from './types.ts';

export { type Config, defineConfig, type Preset, type Settings } from '../config-file/types.ts';
export type {
  CompilerReport,
  OptionReport,
  SummarySection,
  TargetReport,
} from '../configure/build-directory/result-types.ts';
export type { Check } from '../configure/declared/types.ts';
export type { Diagnostic } from '../host/diagnostics.ts';
export type { Build, ConfiguredBuild, FailedBuild, FeatureReport } from './types.ts';

/** The settings of a config file, with paths relative to `cwd`. They win over a config file, as flags do. */
export interface ConfigureOptions extends Settings {
  readonly cwd?: string | undefined;
  /** The whole environment. By default, this process's. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** The config file, or `false` for none. By default it is looked for. */
  readonly config?: string | false | undefined;
  readonly presets?: readonly string[] | undefined;
  /** Gets each line that the command would print: checks, messages, warnings and the summary. */
  readonly onLine?: ((line: string) => void) | undefined;
  /** Ends the run. The directory keeps the configuration it had. */
  readonly signal?: AbortSignal | undefined;
}

/** A configuration that fails, or a directory that cannot be read. */
export class ConfigureError extends Error {
  override readonly name = 'ConfigureError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ message }) => message).join('\n'));
    this.diagnostics = diagnostics;
  }
}

/** Configures a tree, in a process of its own: calls may run side by side, and this process's state is left alone. */
export async function configure(options: ConfigureOptions = {}): Promise<ConfiguredBuild> {
  const { cwd = '.', env = process.env, config, presets = [], onLine = () => {}, signal } = options;
  signal?.throwIfAborted();
  const args = [
    ...(config === undefined ? [] : [config === false ? '--no-config' : `--config=${config}`]),
    ...presets.map((name) => `--preset=${name}`),
    ...settingFlags(options, resolve(cwd)),
  ];
  let json = '';
  const lines = lineSplitter(onLine);
  const ending = await supervise([...SELF_COMMAND, 'configure', '--json', ...args], {
    cwd: resolve(cwd),
    env,
    onStdout: (text) => {
      json += text;
    },
    onStderr: lines.push,
    trusted: true,
    ...(signal && { abort: signal }),
  });
  lines.end();
  signal?.throwIfAborted();
  if (!json.startsWith('{')) {
    const message =
      ending.error ?? `tsconfigure ended without a result (${ending.signal ?? `status ${ending.status}`})`;
    throw new ConfigureError([{ message }]);
  }
  const result = JSON.parse(json) as ConfiguredBuild | FailedBuild;
  if (!result.ok) throw new ConfigureError(result.errors);
  return result;
}

/** Describes a directory as it was last configured. Nothing is run or changed. */
export function readBuild(buildDir: string): Build {
  try {
    return describeBuild(resolve(buildDir));
  } catch (error) {
    const diagnostic = diagnosticOf(error) ?? alteredStoredFile();
    throw diagnostic ? new ConfigureError([diagnostic]) : error;
  }
}
