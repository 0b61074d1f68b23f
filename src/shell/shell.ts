/** The state of one shell. A subshell runs in the same one, and its changes are undone when it ends. */
import type { CommandNode } from 'unbash';
import type { CauseId } from '../graph/causes.ts';
import type { Place } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import { refuseInBash } from './bash/differences.ts';
import { writeToFile } from './open-files.ts';
import { type Range, refuse, ShellError, type Source, type Sources } from './source.ts';
import type { Descriptors } from './streams.ts';
import { NO_CAUSES, type Tracer } from './tracer.ts';
import type { World } from './types.ts';
import { UndoableMap } from './undoable-map.ts';

export interface Variable {
  /** Absent for one that is only marked, as by `export NAME`. */
  readonly value: string | undefined;
  readonly exported: boolean;
  readonly readOnly: boolean;
  readonly cause: CauseId | undefined;
}

/** A positional parameter, or a word of a command. */
export interface Argument {
  readonly value: string;
  readonly causes: readonly CauseId[];
}

export interface ShellFunction {
  readonly body: CommandNode;
  readonly source: Source;
}

/** What the running function's local variables hide. */
export interface Hidden {
  readonly name: string;
  readonly variable: Variable | undefined;
  readonly next: Hidden | undefined;
}

/** All that a subshell puts back, beside variables and functions. Each field is replaced, and never mutated. */
export interface State {
  name: string;
  /** `$$` */
  pid: number;
  /** The script's first line names bash. */
  isBash: boolean;
  parameters: readonly Argument[];
  cwd: string;
  /** The letters of `set -e` and its kin. */
  options: string;
  traps: Readonly<Record<string, string>>;
  descriptors: Descriptors;
  hidden: Hidden | undefined;
  /** How many functions are running, and how many loops within the innermost. */
  functions: number;
  loops: number;
  /** How many texts of `eval`, files of `.` and scripts are running within each other. */
  sources: number;
  /** Where `getopts` stands: the number of the next word, and the offset within the word before it. */
  nextOption: OptionPosition;
  /** While the trap for EXIT runs, the status with which the shell is ending. */
  endingWith: number | undefined;
  /** The exit status of each command that was started with `&`. */
  jobs: readonly number[];
}

export interface OptionPosition {
  readonly word: number;
  readonly offset: number;
}

export const FIRST_OPTION: OptionPosition = { word: 1, offset: 0 };

/** A function call or an arm of `case` that is running. */
export type Frame = { readonly outer: Frame | undefined; readonly source: Source; readonly node: Range } & (
  | { readonly kind: 'call'; readonly name: string }
  | { readonly kind: 'arm'; readonly subject: string; readonly pattern: string }
);

export type Jump =
  { readonly kind: 'break' | 'continue'; readonly levels: number } | { readonly kind: 'return' } | Exit;

export interface Exit {
  readonly kind: 'exit';
  readonly place: Place;
  readonly frame: Frame | undefined;
  readonly under: CauseId | undefined;
  /** The shell's own complaint, if that ended it. */
  readonly message?: string | undefined;
}

/** What a shell shares with the shells that it starts. */
export interface Surroundings {
  readonly world: World;
  readonly sources: Sources;
  readonly tracer: Tracer;
}

/** A pipe holds all its data at once, so a writer that never ends must be stopped. */
const LONGEST_PIPE = 1 << 26;
const MOST_WRITES_TO_PIPE = 1 << 18;
const LONGEST_VALUE = 1 << 26;

export class Shell implements Surroundings {
  readonly world: World;
  readonly sources: Sources;
  readonly tracer: Tracer;
  readonly variables: UndoableMap<Variable>;
  #environment: Environment | undefined;
  readonly functions: UndoableMap<ShellFunction>;
  state: State;
  status = 0;
  /** The status of the last command substitution of the present command. */
  substitutionStatus: number | undefined;
  /** Set while `break`, `return` and their like leave the commands around them. */
  jump: Jump | undefined;
  /** How many of the commands around this one test its status, which suspends `set -e`. */
  tested = 0;
  frame: Frame | undefined;
  commandsRun = 0;
  source: Source;
  /** The command that is running, in `source`. */
  node: Range = { pos: 0, end: 0 };

  constructor(
    { world, sources, tracer }: Surroundings,
    source: Source,
    state: State,
    variables: UndoableMap<Variable> = new UndoableMap(),
    functions: UndoableMap<ShellFunction> = new UndoableMap(),
  ) {
    this.world = world;
    this.sources = sources;
    this.tracer = tracer;
    this.source = source;
    this.state = state;
    this.variables = variables;
    variables.onChange = (old, variable) => {
      if (old?.exported || variable?.exported) this.#environment = undefined;
    };
    this.functions = functions;
  }

  get place(): Place {
    return this.source.placeOf(this.node);
  }

  has(option: string): boolean {
    return this.state.options.includes(option);
  }

  /** For the shell's own use. An expansion also records that it read the variable. */
  valueOf(name: string): string | undefined {
    return this.variables.get(name)?.value;
  }

  assign(name: string, value: string, because: readonly CauseId[] = NO_CAUSES, exported = false): void {
    const old = this.variables.get(name);
    if (old?.readOnly) throw new ShellError(`${name}: is read only`);
    if (value.length > LONGEST_VALUE) refuse(`this line makes ${name} longer than 64 MiB`, this.place);
    if (name === 'OPTIND') this.state.nextOption = { word: Number(value) || 1, offset: 0 };
    const cause = this.tracer.causes && this.tracer.assignment(name, value, this.place, because, old);
    this.variables.set(name, {
      value,
      exported: exported || old?.exported === true || this.has('a'),
      readOnly: false,
      cause,
    });
  }

  /** Keeps a variable's present state, for `restoreHidden`. */
  hide(name: string): void {
    this.state.hidden = { name, variable: this.variables.get(name), next: this.state.hidden };
  }

  restoreHidden(until: Hidden | undefined): void {
    for (let hidden = this.state.hidden; hidden && hidden !== until; hidden = hidden.next) {
      this.variables.set(hidden.name, hidden.variable);
    }
    this.state.hidden = until;
  }

  /** The same object, until an exported variable changes. */
  environment(): Environment {
    if (this.#environment) return this.#environment;
    const env: Record<string, string> = {};
    this.variables.forEach(({ value, exported }, name) => {
      if (exported && value !== undefined) env[name] = value;
    });
    this.#environment = env;
    return env;
  }

  /** Returns false if the descriptor takes no output. */
  write(descriptor: number, text: string, because: readonly CauseId[] = NO_CAUSES): boolean {
    const stream = this.state.descriptors[descriptor];
    if (!stream) return false;
    switch (stream.kind) {
      case 'input':
        return false;
      case 'null':
        return true;
      case 'pipe':
        stream.text += text;
        if (stream.text.length > LONGEST_PIPE || ++stream.writes > MOST_WRITES_TO_PIPE) {
          refuse('this command writes to a pipe without end', this.place);
        }
        for (const cause of this.tracer.withCondition(because, undefined)) stream.causes.push(cause);
        return true;
      case 'file':
        if (this.tracer.causes) this.tracer.wrote(stream.path, text, this.place, because);
        return writeToFile(this, stream, text);
      default:
        this.world.print(stream.kind, text);
        return true;
    }
  }

  /** Writes a command's output, and returns the status that this gives it. */
  print(command: string, text: string, because: readonly CauseId[] = NO_CAUSES): number {
    if (this.write(1, text, because)) return 0;
    this.complain(`${command}: ${command}: I/O error`);
    return 1;
  }

  /** The shell's own message, in dash's form. */
  complain(message: string): void {
    // After any other error, bash has another status, or goes on where dash ends.
    if (this.state.isBash && !message.endsWith(': not found')) refuseInBash(this, `the error "${message}"`);
    this.write(2, `${this.state.name}: ${this.place.line}: ${message}\n`);
  }

  /** An error is printed once, where the standard error went when it arose. */
  report(error: ShellError): void {
    if (!error.isReported) this.complain(error.message);
    error.isReported = true;
  }

  /** After a command whose failure counts for `set -e`. */
  exitOnFailure(): void {
    if (this.status !== 0 && this.tested === 0 && !this.jump && this.has('e')) this.exit(this.status);
  }

  exit(status: number, message?: string): void {
    this.status = status;
    this.jump = { kind: 'exit', place: this.place, frame: this.frame, under: this.tracer.under, message };
  }
}
