/** Starts a shell on a script. */
import type { CauseId } from '../graph/causes.ts';
import type { Environment } from '../host/environment.ts';
import { onWindows } from '../host/paths.ts';
import { bashArguments, refuseInBash } from './bash/differences.ts';
import { DEFAULT_SEPARATORS } from './expansion/fields.ts';
import { isName } from './expansion/parameters.ts';
import { Interpreter } from './interpreter.ts';
import { SHELL_SHEBANG } from './programs.ts';
import { type Argument, type Exit, FIRST_OPTION, Shell, type State, type Surroundings } from './shell.ts';
import type { Source } from './source.ts';
import { copyStreams, type Descriptors, NULL_STREAM } from './streams.ts';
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

/** What the environment may override. */
const DEFAULTS: Environment = {
  PATH: '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin',
  PS1: process.getuid?.() === 0 ? '# ' : '$ ',
  PS2: '> ',
  PS4: '+ ',
};

/** What a shell has from the process that starts it, beside its `Start`. */
type Inherited = Pick<State, 'options' | 'descriptors' | 'pid' | 'isBash' | 'sources'> & { readonly parent: number };

function createShell(surroundings: Surroundings, source: Source, start: Start, inherited: Inherited): Shell {
  const { name, parameters, cwd, env } = start;
  const { parent, ...state } = inherited;
  const shell = new Shell(surroundings, source, {
    ...state,
    name,
    parameters,
    cwd,
    traps: {},
    hidden: undefined,
    functions: 0,
    loops: 0,
    nextOption: FIRST_OPTION,
    endingWith: undefined,
    jobs: [],
  });
  for (const [key, value] of Object.entries(DEFAULTS)) {
    shell.variables.set(key, { value, exported: false, readOnly: false, cause: undefined });
  }
  for (const [key, value] of Object.entries({ ...env, PWD: cwd })) {
    // dash does not pass on a variable that it could not name, but programs for Windows count on `ProgramFiles(x86)`.
    if (value === undefined || !(isName(key) || onWindows)) continue;
    shell.variables.set(key, { value, exported: true, readOnly: false, cause: start.causeOf?.(key) });
  }
  for (const [key, value] of Object.entries({ IFS: DEFAULT_SEPARATORS, OPTIND: '1', PPID: String(parent) })) {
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
  const { world, tracer, state } = outer;
  const { descriptors, sources, pid } = state;
  const env = outer.environment();
  // Only through PWD does a new shell learn of the links on the way to its directory.
  const cwd = env['PWD'] === state.cwd ? state.cwd : (world.files.realPath(state.cwd) ?? state.cwd);
  const causeOf = (key: string): CauseId | undefined => outer.variables.get(key)?.cause;
  const inherited = { options, descriptors, sources, pid: pid + 1, parent: pid, isBash: false };
  const shell = createShell(outer, source, { name, parameters, cwd, env, causeOf }, inherited);
  const { umask } = world.files;
  const { under } = tracer;
  const interpreter = new Interpreter(shell);
  // A script that starts itself must neither overflow the stack nor go unnoticed.
  await world.pause();
  await interpreter.toTheEnd(() => interpreter.runSource(source));
  world.files.umask = umask;
  tracer.under = under;
  outer.status = shell.status;
}

/** A top-level command, and what there was before it. Variables, functions and files keep their own checkpoints. */
interface Checkpoint {
  readonly index: number;
  readonly state: State;
  readonly status: number;
  readonly umask: number;
}

/** One run of a script, which can be copied while it waits. */
export class ScriptRun {
  readonly shell: Shell;
  readonly #source: Source;
  #checkpoint: Checkpoint;

  static of(surroundings: Surroundings, source: Source, start: Start): ScriptRun {
    const forBash = bashArguments(source.text);
    const shell = createShell(surroundings, source, start, {
      options: forBash?.slice(1) ?? SHELL_SHEBANG.exec(source.text)?.[1] ?? '',
      descriptors: STANDARD_STREAMS,
      sources: 0,
      pid: process.pid,
      parent: process.ppid,
      isBash: forBash !== undefined,
    });
    if (forBash && !/^-[aefuC]*$/.test(forBash)) refuseInBash(shell, forBash);
    return new ScriptRun(shell, source, 0);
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
    const { index, state, status, umask } = this.#checkpoint;
    const files = world.files.atCheckpoint();
    files.umask = umask;
    const shell = new Shell(
      { world: surround(files), sources, tracer: new Tracer() },
      this.#source,
      { ...state, descriptors: copyStreams(state.descriptors) },
      variables.atCheckpoint(),
      functions.atCheckpoint(),
    );
    shell.status = status;
    return new ScriptRun(shell, this.#source, index);
  }

  #keep(index: number): Checkpoint {
    const { variables, functions, world, state, status } = this.shell;
    variables.checkpoint();
    functions.checkpoint();
    world.files.checkpoint();
    return {
      index,
      state: { ...state, descriptors: copyStreams(state.descriptors) },
      status,
      umask: world.files.umask,
    };
  }
}
