/** Runs a script only for what it prints. No program is started, and what the script writes stays in memory. */
import { DiagnosticError } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { Inputs } from '../../host/inputs.ts';
import { isInside, join } from '../../host/paths.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import type { Access, FileStatus } from '../../shell/disk.ts';
import { ScriptRun } from '../../shell/run.ts';
import type { Source, Sources } from '../../shell/source.ts';
import { StagedFiles } from '../../shell/staged-files.ts';
import { Tracer } from '../../shell/tracer.ts';
import type { World } from '../../shell/types.ts';
import { isMesonSetup, OnlyStartsTsconfigure, startsTsconfigure } from './commands/meson.ts';
import { asOneWord } from './escaping.ts';
import { TreeDisk } from './tree-disk.ts';

export interface DryRun {
  readonly sourceDir: string;
  readonly source: Source;
  readonly sources: Sources;
  readonly args: readonly string[];
  readonly env: Environment;
  /** What every program is taken to end with. None prints anything. */
  readonly status: number;
}

/** The script has gone on to configure, or will never end. */
class Overran extends Error {}

/** Some 50,000 commands, which is far more than a script runs before its help. */
const MOST_PAUSES = 200;

/** A disk with an empty build directory that does not exist. */
class DryDisk extends TreeDisk {
  readonly #buildDir: string;

  constructor(sourceDir: string, buildDir: string) {
    super(sourceDir, { buildDir, inputs: new Inputs() });
    this.#buildDir = buildDir;
  }

  override status(path: string): (FileStatus & { readonly size: number }) | undefined {
    if (path !== this.#buildDir) return super.status(path);
    return { kind: 'directory', mode: 0o777, modified: 0, size: 0, identity: path };
  }

  override list(path: string): string[] | undefined {
    return path === this.#buildDir ? [] : super.list(path);
  }

  override permits(path: string, access: Access): boolean {
    return path === this.#buildDir || super.permits(path, access);
  }
}

/**
 * What the last top-level command printed, if the script ends well. Whatever came before is about a machine that was only
 * guessed at. Throws `OnlyStartsTsconfigure`.
 */
export async function dryRun({ sourceDir, source, sources, args, env, status }: DryRun): Promise<string | undefined> {
  // The name is a guess as well, and changes with the other.
  const buildDir = join(sourceDir, `.dry-run-${status}`);
  const printed = new Map<number, string>();
  let pauses = 0;
  const world: World = {
    files: new StagedFiles(new DryDisk(sourceDir, buildDir)),
    async standIn(call) {
      if (startsTsconfigure(call)) throw new OnlyStartsTsconfigure();
      if (isMesonSetup(call)) throw new Overran();
      // The tree's own shell scripts are interpreted.
      return call.path !== undefined && isInside(sourceDir, unescapeCharacters(call.path)) ? undefined : { status };
    },
    start: async () => ({ status }),
    print(stream, text) {
      if (stream === 'stdout') printed.set(run.position, (printed.get(run.position) ?? '') + text);
    },
    pause() {
      if (++pauses > MOST_PAUSES) throw new Overran();
      return undefined;
    },
  };
  const run = ScriptRun.of({ world, sources, tracer: new Tracer() }, source, {
    name: asOneWord(join(sourceDir, 'configure')),
    parameters: args.map((value) => ({ value, causes: [] })),
    cwd: asOneWord(buildDir),
    env,
  });
  try {
    const ending = await run.run();
    return ending.status === 0 ? unescapeCharacters(printed.get(run.position) ?? '') : undefined;
  } catch (thrown) {
    // A refused construct is reported to whoever configures.
    if (thrown instanceof Overran || thrown instanceof DiagnosticError) return undefined;
    throw thrown;
  }
}
