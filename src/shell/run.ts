/** Starts a shell on a script. */
import type { CauseId } from '../graph/causes.ts';
import type { Environment } from '../host/environment.ts';
import { DEFAULT_SEPARATORS } from './expansion/fields.ts';
import { Interpreter } from './interpreter.ts';
import { type Argument, type Exit, Shell, type State, type Surroundings } from './shell.ts';
import type { Source } from './source.ts';
import { type Descriptors, NULL_STREAM, type Stream } from './streams.ts';
import { Tracer } from './tracer.ts';
import type { World } from './types.ts';

export interface Start {
  /** `$0` */
  readonly name: string;
  readonly parameters: readonly Argument[];
  readonly cwd: string;
  readonly env: Environment;
  /** Why a variable of the environment has its value. */
  causeOf?(name: string): CauseId | undefined;
}

export interface Ending {
  readonly status: number;
  /** Absent if the script ran to its last line. */
  readonly exit: Exit | undefined;
}

const STANDARD_STREAMS: Descriptors = [NULL_STREAM, { kind: 'stdout' }, { kind: 'stderr' }];

function createShell(
  surroundings: Surroundings,
  source: Source,
  start: Start,
  options: string,
  descriptors: Descriptors,
): Shell {
  const { name, parameters, cwd, env } = start;
  const shell = new Shell(surroundings, source, {
    name,
    parameters,
    cwd,
    options,
    descriptors,
    traps: {},
    hidden: undefined,
    functions: 0,
    loops: 0,
    optionOffset: 0,
    jobs: [],
  });
  for (const [key, value] of Object.entries({ ...env, PWD: cwd })) {
    if (value === undefined) continue;
    shell.variables.set(key, { value, exported: true, readOnly: false, cause: start.causeOf?.(key) });
  }
  for (const [key, value] of Object.entries({ IFS: DEFAULT_SEPARATORS, OPTIND: '1', PPID: String(process.ppid) })) {
    shell.variables.set(key, { value, exported: env[key] !== undefined, readOnly: false, cause: undefined });
  }
  return shell;
}

/** Runs a script that `outer` starts as a program. */
export async function runInnerScript(
  outer: Shell,
  source: Source,
  name: string,
  parameters: readonly Argument[],
  options: string,
): Promise<void> {
  const { cwd, descriptors } = outer.state;
  const causeOf = (key: string): CauseId | undefined => outer.variables.get(key)?.cause;
  const shell = createShell(
    outer,
    source,
    { name, parameters, cwd, env: outer.environment(), causeOf },
    options,
    descriptors,
  );
  const { umask } = outer.world.files;
  const { under } = outer.tracer;
  const interpreter = new Interpreter(shell);
  // A script that starts itself must neither overflow the stack nor go unnoticed.
  await outer.world.pause();
  await interpreter.toTheEnd(() => interpreter.runSource(source));
  outer.world.files.umask = umask;
  outer.tracer.under = under;
  outer.status = shell.status;
}

/** One run of a script, which can be copied while it waits. */
export class ScriptRun {
  readonly shell: Shell;
  readonly #source: Source;
  /** The top-level command that is running, and the state before it. */
  #checkpoint: { readonly index: number; readonly state: State; readonly status: number };

  static of(surroundings: Surroundings, source: Source, start: Start): ScriptRun {
    return new ScriptRun(createShell(surroundings, source, start, '', STANDARD_STREAMS), source, 0);
  }

  private constructor(shell: Shell, source: Source, index: number) {
    this.shell = shell;
    this.#source = source;
    this.#checkpoint = this.#keep(index);
  }

  async run(): Promise<Ending> {
    const { shell } = this;
    const interpreter = new Interpreter(shell);
    const keep = (index: number): void => {
      this.#checkpoint = this.#keep(index);
    };
    await interpreter.toTheEnd(() => interpreter.runSource(this.#source, this.#checkpoint.index, keep));
    return { status: shell.status, exit: shell.jump?.kind === 'exit' ? shell.jump : undefined };
  }

  /** The number of the top-level command that is running. */
  get position(): number {
    return this.#checkpoint.index;
  }

  /** After the script has ended with an error, goes on with the next top-level command. */
  resume(): Promise<Ending> {
    const { shell } = this;
    const { index, state } = this.#checkpoint;
    shell.restoreHidden(state.hidden);
    Object.assign(shell, { state: { ...state }, jump: undefined, frame: undefined, tested: 0, status: 0 });
    shell.tracer.under = undefined;
    this.#checkpoint = this.#keep(index + 1);
    return this.run();
  }

  /**
   * A run that starts again at the present top-level command, and shares nothing that can change with this one. It
   * records no causes. `surround` makes its world around its copy of the files.
   */
  copy(surround: (files: World['files']) => World): ScriptRun {
    const { world, sources, variables, functions } = this.shell;
    const { index, state, status } = this.#checkpoint;
    const copyOf = (stream: Stream | undefined): Stream | undefined => stream && { ...stream };
    const shell = new Shell(
      { world: surround(world.files.atCheckpoint()), sources, tracer: new Tracer() },
      this.#source,
      { ...state, descriptors: state.descriptors.map(copyOf) },
      variables.atCheckpoint(),
      functions.atCheckpoint(),
    );
    shell.status = status;
    return new ScriptRun(shell, this.#source, index);
  }

  #keep(index: number): { index: number; state: State; status: number } {
    const { variables, functions, world, state, status } = this.shell;
    variables.checkpoint();
    functions.checkpoint();
    world.files.checkpoint();
    return { index, state: { ...state }, status };
  }
}
