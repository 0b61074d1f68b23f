import type { CauseId } from '../../graph/causes.ts';
import { diagnosticOf, fail } from '../../host/diagnostics.ts';
import { readText } from '../../host/files.ts';
import { LIMITS } from '../../host/limits.ts';
import { join } from '../../host/paths.ts';
import { takeTurn } from '../../host/signals.ts';
import type { Assignment, Block, Branch, Expression, Foreach, If, Statement } from '../syntax/ast.ts';
import { parse } from '../syntax/parser.ts';
import { assignedNames } from '../syntax/walk.ts';
import type { Caller } from './call-context.ts';
import { StatementEvaluator } from './calls.ts';
import type { Binding, Project } from './context.ts';
import { placed, truthOf } from './expressions.ts';
import { testedMesonVersion } from './features.ts';
import { verdict } from './format.ts';
import { applyOperator, extend } from './operators.ts';
import { bind, type Engine, type Guard, recordsCauses, type Scope } from './scope.ts';
import { DISABLER, isArray, isDict, isRange, type MesonObject, typeOf, UNKNOWN, type Value } from './values.ts';

/** The values of the loop's variables in a round; nothing after the last. */
type Rounds = (round: number) => readonly Value[] | undefined;

interface Loop {
  readonly names: readonly string[];
  readonly rounds: Rounds;
  readonly cause: CauseId | undefined;
  readonly round: number;
}

/** A block in progress. The position is explicit, so that the look-ahead can copy it and go on from there. */
interface Frame extends Guard {
  readonly statements: readonly Statement[];
  /** The statement being evaluated. */
  index: number;
  loop?: Loop | undefined;
  /** The condition that chose this block. */
  readonly condition?: Expression | undefined;
}

type Step = Promise<void> | undefined;

/** Signals get their turn between the rounds of a loop, between files, and this often in a long block. */
const STATEMENTS_PER_LOOK = 64;

const NO_GUARD: Guard = { under: undefined, mesonVersion: undefined };

function roundsOf(node: Foreach, items: Value): Rounds {
  const { place } = node;
  if (!isArray(items) && !isDict(items) && !isRange(items))
    fail(`foreach needs an array, dict or range, not ${typeOf(items)}`, { place });
  const wanted = isDict(items) ? 2 : 1;
  if (node.names.length !== wanted) {
    fail(`foreach over ${typeOf(items)} takes ${wanted === 2 ? 'two variables, for key and value' : 'one variable'}`, {
      place,
    });
  }
  if (isDict(items)) {
    const entries = [...items];
    return (round) => entries[round];
  }
  if (isArray(items)) return (round) => (round < items.length ? [items[round] as Value] : undefined);
  return (round) => (round < items.length ? [items.start + round * items.step] : undefined);
}

/** `a = a + [x]` and `d = d + {k: v}` as `+=`, which need not copy what is there. */
function asAppend(assignment: Assignment, variables: ReadonlyMap<string, Binding>): Assignment | undefined {
  const { name, append, value: sum, place } = assignment;
  if (append || sum.kind !== 'binary' || sum.operator !== '+') return undefined;
  if (sum.left.kind !== 'variable' || sum.left.name !== name) return undefined;
  const old = variables.get(name)?.value ?? UNKNOWN;
  const fits = (isArray(old) && sum.right.kind === 'array') || (isDict(old) && sum.right.kind === 'dict');
  return fits ? { kind: 'assign', place, name, append: true, value: sum.right } : undefined;
}

/** Evaluates the statements of one meson.build. */
export class FileEvaluator implements Caller {
  readonly scope: Scope;
  /** The file that this one has entered. After a failure, it still leads to the failing statement. */
  child: FileEvaluator | undefined;
  readonly #depth: number;
  #frames: Frame[];

  constructor(scope: Scope, frames: Frame[], depth: number) {
    this.scope = scope;
    this.#frames = frames;
    this.#depth = depth;
  }

  static open(
    engine: Engine,
    project: Project,
    subdir: string,
    variables = project.variables,
    guard = NO_GUARD,
    depth = 0,
  ): FileEvaluator {
    if (depth > LIMITS.includeDepth) fail(`subdir() and subproject() are nested more than ${LIMITS.includeDepth} deep`);
    const { request, session } = engine.run;
    const sourceDir = join(request.sourceDir, subdir);
    const path = join(sourceDir, 'meson.build');
    const block = engine.parsed.get(path) ?? parse(readText(path) ?? fail(`there is no file ${path}`), path);
    if (engine.guesswork) engine.parsed.set(path, block);
    else {
      // A tree that is dropped early costs the garbage collector nothing.
      engine.parsed.delete(path);
      session.inputs.register(path);
    }
    const [first] = block.statements;
    if (subdir === project.directory && !(first?.kind === 'call' && first.name === 'project' && !first.receiver)) {
      fail('the first statement of a project must be project()', {
        place: first?.place ?? { file: path, line: 1 },
        remedy: 'If this is a subdirectory of a project, configure from its root.',
      });
    }
    const scope = { engine, project, variables, subdir, sourceDir, buildDir: join(session.buildDir, subdir) };
    return new FileEvaluator(
      scope,
      [{ statements: block.statements, index: 0, under: guard.under, mesonVersion: guard.mesonVersion }],
      depth,
    );
  }

  /** A copy at the same statement, for the look-ahead. */
  fork(engine: Engine, variables: Map<string, Binding>): FileEvaluator {
    return new FileEvaluator(
      { ...this.scope, engine, variables },
      this.#frames.map((frame) => ({ ...frame })),
      this.#depth,
    );
  }

  get statement(): Statement | undefined {
    const frame = this.#frames.at(-1);
    return frame?.statements[frame.index];
  }

  /** The condition of the innermost block around the current statement. */
  get condition(): Expression | undefined {
    return this.#frames.at(-1)?.condition;
  }

  async run(): Promise<void> {
    const { guesswork } = this.scope.engine;
    for (let frame = this.#frames.at(-1); frame && !guesswork?.shouldStop(); frame = this.#frames.at(-1)) {
      const statement = frame.statements[frame.index];
      const turn = (statement ? frame.index % STATEMENTS_PER_LOOK === 0 && frame.index > 0 : frame.loop) && takeTurn();
      if (turn) await turn;
      if (!statement) {
        this.#startRound(frame);
        continue;
      }
      try {
        const step = this.#execute(statement, frame);
        if (step) await step;
        frame.index++;
      } catch (error) {
        if (!guesswork) throw placed(error, statement.place);
        guesswork.failed(placed(error, statement.place));
        this.skipStatement(error);
      }
    }
  }

  /** In the look-ahead: passes over the current statement, and forgets what it may assign. */
  skipStatement(failure?: unknown): void {
    const frame = this.#frames.at(-1);
    const statement = frame?.statements[frame.index++];
    if (statement) this.#forget({ statements: [statement] });
    if (statement?.kind === 'assign' && diagnosticOf(failure)?.requirement)
      this.scope.variables.set(statement.name, { value: UNKNOWN, awaited: true });
  }

  enterSubdir(subdir: string): Promise<void> {
    const { engine, project, variables } = this.scope;
    return this.#enter(FileEvaluator.open(engine, project, subdir, variables, this.#frames.at(-1), this.#depth + 1));
  }

  enterProject(project: Project): Promise<void> {
    const guard = { under: this.#frames.at(-1)?.under, mesonVersion: undefined };
    return this.#enter(
      FileEvaluator.open(this.scope.engine, project, project.directory, project.variables, guard, this.#depth + 1),
    );
  }

  leaveFile(): void {
    this.#frames = [];
  }

  async #enter(child: FileEvaluator): Promise<void> {
    this.child = child;
    await (this.scope.engine.probes.pause() ?? takeTurn());
    await child.run();
    this.child = undefined;
  }

  /** Begins a loop's next round, or leaves the block. */
  #startRound(frame: Frame): void {
    const { loop } = frame;
    const values = loop?.rounds(loop.round);
    if (!loop || !values) {
      this.#frames.pop();
      return;
    }
    const { names, rounds, cause, round } = loop;
    names.forEach((name, index) => void bind(this.scope, name, values[index] as Value, cause));
    frame.loop = { names, rounds, cause, round: round + 1 };
    frame.index = 0;
  }

  #execute(statement: Statement, frame: Frame): Step {
    // An optional subproject that failed leaves its trail behind.
    this.child = undefined;
    switch (statement.kind) {
      case 'assign': {
        const assignment = asAppend(statement, this.scope.variables) ?? statement;
        return this.#evaluate(assignment.value, frame, (value, evaluator) =>
          this.#assign(assignment, frame, value, evaluator),
        );
      }
      case 'if':
        return this.#choose(statement, 0, frame, frame.under);
      case 'foreach':
        return this.#evaluate(statement.items, frame, (items, { reads }) => this.#loop(statement, frame, items, reads));
      case 'break':
      case 'continue':
        return this.#jump(statement.kind);
      default: {
        const outcome = new StatementEvaluator(this, frame).evaluate(statement, false);
        return outcome instanceof Promise ? (outcome as Promise<void>) : undefined;
      }
    }
  }

  #evaluate(node: Expression, guard: Guard, use: (value: Value, evaluator: StatementEvaluator) => Step): Step {
    const evaluator = new StatementEvaluator(this, guard);
    const outcome = evaluator.evaluate(node, true);
    return outcome instanceof Promise
      ? outcome.then((value) => use(value as Value, evaluator))
      : use(outcome as Value, evaluator);
  }

  #record(cause: Parameters<Engine['run']['causes']['add']>[0]): CauseId | undefined {
    const { engine } = this.scope;
    return recordsCauses(engine) ? engine.run.causes.add(cause) : undefined;
  }

  #assign({ name, append, place }: Assignment, { under }: Guard, given: Value, evaluator: StatementEvaluator): Step {
    let value = (given as MesonObject).copy?.() ?? given;
    if (append) {
      const { value: old, exclusive } = evaluator.binding(name, place);
      if (old === UNKNOWN || given === UNKNOWN) value = UNKNOWN;
      else if (old === DISABLER) value = old;
      else value = exclusive ? extend(old, given) : applyOperator('+', old, given);
    }
    const detail = verdict(value);
    bind(
      this.scope,
      name,
      value,
      this.#record({ kind: 'assignment', text: name, detail, place, because: evaluator.reads, under }),
      append,
    );
    return undefined;
  }

  /** Tries the branches from `first` on. `under` is the condition that has ruled out the one before. */
  #choose(node: If, first: number, frame: Frame, under: CauseId | undefined): Step {
    let cause = under;
    let index = first;
    // Returns whether the next branch is to be tried.
    const decide = (branch: Branch, value: Value, reads: readonly CauseId[]): boolean => {
      const { condition, body } = branch;
      if (value === UNKNOWN) this.#forget({ statements: [node] });
      if (value === UNKNOWN || value === DISABLER) return false;
      if (condition) {
        const { place } = condition;
        const text = String(truthOf(value, place));
        cause = this.#record({ kind: 'condition', text, place, because: reads, under: cause });
      }
      for (const other of value ? node.branches.slice(index + 1) : [branch]) this.#passOver(other, cause);
      if (!value) return true;
      const mesonVersion = (condition && testedMesonVersion(condition)) ?? frame.mesonVersion;
      this.#frames.push({ statements: body.statements, index: 0, under: cause, mesonVersion, condition });
      return false;
    };
    for (; index < node.branches.length; index++) {
      const branch = node.branches[index] as Branch;
      const evaluator = new StatementEvaluator(this, { under: cause, mesonVersion: frame.mesonVersion });
      const outcome = branch.condition ? evaluator.evaluate(branch.condition, true) : true;
      if (outcome instanceof Promise) {
        return outcome.then((value) =>
          decide(branch, value as Value, evaluator.reads) ? this.#choose(node, index + 1, frame, cause) : undefined,
        );
      }
      if (!decide(branch, outcome as Value, evaluator.reads)) break;
    }
    return undefined;
  }

  /** A branch that does not run is part of why its variables keep their values. */
  #passOver({ body, place }: Branch, unless: CauseId | undefined): void {
    if (unless === undefined) return;
    const { engine, variables } = this.scope;
    const { causes } = engine.run;
    causes.skipped.push({ place, cause: unless });
    for (const name of assignedNames(body)) {
      const binding = variables.get(name);
      if (binding?.cause === undefined) continue;
      const { detail, place: assignedAt } = causes.all[binding.cause] ?? {};
      const cause = causes.add({
        kind: 'assignment',
        text: name,
        detail,
        place: assignedAt,
        because: [binding.cause],
        unless,
      });
      variables.set(name, { value: binding.value, cause, exclusive: binding.exclusive });
    }
  }

  #forget(block: Block): Step {
    for (const name of assignedNames(block)) this.scope.variables.set(name, { value: UNKNOWN });
    return undefined;
  }

  #loop(node: Foreach, { under, mesonVersion }: Guard, items: Value, reads: readonly CauseId[]): Step {
    if (items === UNKNOWN) return this.#forget({ statements: [node] });
    const { names, place, body } = node;
    const cause = this.#record({ kind: 'assignment', text: names.join(', '), place, because: reads, under });
    const loop = { names, rounds: roundsOf(node, items), cause, round: 0 };
    this.#frames.push({ statements: body.statements, index: body.statements.length, loop, under, mesonVersion });
    return undefined;
  }

  #jump(kind: 'break' | 'continue'): Step {
    this.#frames.length = this.#frames.findLastIndex(({ loop }) => loop) + 1;
    const frame = this.#frames.at(-1) as Frame;
    frame.index = frame.statements.length;
    if (kind === 'break') frame.loop = undefined;
    return undefined;
  }
}
