/** Configures a tree with other flags, in a scratch directory, to see what they give. */
import { readInvocation, restoreEnvironment } from '../../configure/build-directory/invocation.ts';
import { type Diagnostic, DiagnosticError, diagnosticOf, UsageError } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { exists, isWritable, makeTemporaryDirectory, remove } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import type { Reporter } from '../../host/session.ts';
import { callersDirectory, enterDirectory } from '../../host/working-directory.ts';
import { Build } from '../build.ts';

export type Trial =
  | { readonly ok: true; readonly build: Build }
  | { readonly ok: false; readonly errors: readonly Diagnostic[]; readonly isMisuse: boolean };

const SILENT: Reporter = { line: () => {}, status: () => {}, warning: () => {} };

export class Trials {
  readonly build: Build;
  readonly env: Environment;
  readonly #made = new Map<string, Trial>();
  #folder: string | undefined;

  constructor(build: Build, env: Environment) {
    this.build = build;
    this.env = env;
  }

  /** One at a time, since a run enters the directory that the first one stood in. */
  async run(args: readonly string[]): Promise<Trial> {
    const key = JSON.stringify(args);
    const trial = this.#made.get(key) ?? (await this.#configure(args));
    this.#made.set(key, trial);
    return trial;
  }

  remove(): void {
    if (this.#folder !== undefined) remove(this.#folder);
  }

  /** In the build directory where that is allowed, because programs may not be run from every temporary folder. */
  #newDirectory(): string {
    const own = join(this.build.directory, 'meson-private');
    this.#folder ??= isWritable(own) ? makeTemporaryDirectory(own) : makeTemporaryDirectory();
    return join(this.#folder, String(this.#made.size));
  }

  async #configure(args: readonly string[]): Promise<Trial> {
    const { configure } = await import('../../pipeline/pipeline.ts');
    const invocation = readInvocation(this.build.directory);
    const cwd = exists(invocation.cwd) ? invocation.cwd : this.build.directory;
    const env = restoreEnvironment(invocation, this.env);
    try {
      const words = [`--source-path=${invocation.sourceDir}`, ...args, `--build-dir=${this.#newDirectory()}`];
      const { buildDir } = await configure(words, { cwd, env, reporter: SILENT, isTrial: true });
      return { ok: true, build: new Build(buildDir) };
    } catch (error) {
      const diagnostic = diagnosticOf(error);
      if (!diagnostic) throw error;
      const others = error instanceof DiagnosticError ? error.others : [];
      return { ok: false, errors: [diagnostic, ...others], isMisuse: error instanceof UsageError };
    } finally {
      enterDirectory(callersDirectory());
    }
  }
}
