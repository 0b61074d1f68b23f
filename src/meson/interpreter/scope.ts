import type { CauseId } from '../../graph/causes.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Probes } from '../../probe/types.ts';
import type { Block } from '../syntax/ast.ts';
import type { Binding, Project, Run } from './context.ts';
import type { Registry } from './registry.ts';
import type { MesonObject, Value } from './values.ts';

/** How the look-ahead differs from the real evaluation. */
export interface Guesswork {
  /** What to do about a call that is not done at once: wait for it, or give up on it with `UNKNOWN`. */
  settle(pending: Promise<Value | undefined>): Promise<Value | undefined>;
  /** Hears of each statement that fails. The evaluation goes on without its value. */
  failed(error: unknown): void;
  /** Asked before each statement. */
  shouldStop(): boolean;
  /** Its answers are real, so it records causes, which explain the errors that it meets. */
  readonly recordsCauses?: true;
}

/** What all files of one evaluation share. The look-ahead has one of its own. */
export interface Engine {
  readonly run: Run;
  readonly registry: Registry;
  readonly probes: Probes;
  /** The syntax trees that only the look-ahead has reached so far, by path. */
  readonly parsed: Map<string, Block>;
  readonly guesswork?: Guesswork;
}

export const recordsCauses = ({ guesswork }: Engine): boolean => !guesswork || guesswork.recordsCauses === true;

/** The surroundings of one meson.build. */
export interface Scope {
  readonly engine: Engine;
  readonly project: Project;
  /** The project's variables, or the look-ahead's copy of them. */
  readonly variables: Map<string, Binding>;
  readonly subdir: string;
  readonly sourceDir: string;
  readonly buildDir: string;
}

/** What the branches around a statement say about it. */
export interface Guard {
  /** The innermost condition. */
  readonly under: CauseId | undefined;
  /** From `if meson.version().version_compare(...)`, inside which newer features are fine. */
  readonly mesonVersion: string | undefined;
}

const machine = (name: string): Binding => ({ value: { type: 'machine', machine: name } as MesonObject });

export const GLOBALS: ReadonlyMap<string, Binding> = new Map([
  ['meson', { value: { type: 'meson' } }],
  ['build_machine', machine('build')],
  ['host_machine', machine('host')],
  ['target_machine', machine('target')],
]);

export function bind(scope: Scope, name: string, value: Value, cause: CauseId | undefined, exclusive = false): void {
  if (GLOBALS.has(name)) fail(`${name} is built in, and cannot be assigned to`, { remedy: 'Choose another name.' });
  scope.variables.set(name, { value, cause, exclusive });
}

/** Call before keeping a variable's value anywhere else. */
export function shared(binding: Binding): Binding {
  if (binding.exclusive) binding.exclusive = false;
  return binding;
}
