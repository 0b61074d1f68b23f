import type { CauseId } from '../../graph/causes.ts';
import { fail, type Place } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Call, Expression } from '../syntax/ast.ts';
import { bindArguments, type Callable } from './bind.ts';
import { CallContext, type Caller } from './call-context.ts';
import type { Binding } from './context.ts';
import { ExpressionEvaluator, placed } from './expressions.ts';
import { warnIfNew } from './features.ts';
import { withCause } from './refusals.ts';
import { GLOBALS, type Guard, shared } from './scope.ts';
import { DISABLER, type Dict, isArray, isDict, typeOf, UNKNOWN, type Value } from './values.ts';

interface Finished {
  readonly value: Value | undefined;
  readonly reads: readonly CauseId[];
}

const NO_KEYWORDS: Dict = new Map();
const SUSPENDED = Symbol('suspended');

/** Beyond this, searching a list of causes at each addition would take quadratic time. */
const SHORT_LIST = 64;
const indexes = new WeakMap<CauseId[], { readonly members: Set<CauseId>; length: number }>();

function addOnce(causes: CauseId[], cause: CauseId): void {
  if (causes.length < SHORT_LIST) {
    if (!causes.includes(cause)) causes.push(cause);
    return;
  }
  const index = indexes.get(causes) ?? { members: new Set<CauseId>(), length: 0 };
  indexes.set(causes, index);
  while (index.length < causes.length) index.members.add(causes[index.length++] as CauseId);
  if (!index.members.has(cause)) causes.push(cause);
}

function holdsDisabler(values: readonly Value[]): boolean {
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value === DISABLER || (isArray(value) && holdsDisabler(value))) return true;
  }
  return false;
}

/**
 * Evaluates the expression of one statement, with its calls.
 *
 * Few calls wait, and an `await` at every node would cost more than all the rest. So evaluation is synchronous: a call
 * that must wait unwinds it, and afterwards the expression is evaluated again, with each call that had finished
 * answered from a list. Only calls have effects, so none happens twice.
 */
export class StatementEvaluator extends ExpressionEvaluator {
  /** The causes of all that the expression read. */
  reads: CauseId[] = [];

  readonly #caller: Caller;
  readonly #guard: Guard;
  readonly #finished: Finished[] = [];
  #root: Expression | undefined;
  #calls = 0;
  #pending: Promise<unknown> | undefined;

  constructor(caller: Caller, guard: Guard) {
    super();
    this.#caller = caller;
    this.#guard = guard;
  }

  /** Returns a promise only when a call has to wait. Only a call whose value is not `needed` may have none. */
  evaluate(node: Expression, needed: boolean): Value | undefined | Promise<Value | undefined> {
    this.#root = node;
    this.#calls = 0;
    this.depth = 0;
    this.reads = [];
    try {
      const value = needed ? this.value(node) : this.#forEffect(node);
      if (!this.#pending) return value;
    } catch (error) {
      if (error !== SUSPENDED) throw error;
    }
    return this.#pending?.then(() => {
      this.#pending = undefined;
      return this.evaluate(node, needed);
    });
  }

  #forEffect(node: Expression): Value | undefined {
    if (node.kind === 'call') return this.call(node);
    if (node.kind !== 'ternary') return this.value(node);
    const condition = this.truth(node.condition);
    return typeof condition === 'boolean' ? this.#forEffect(condition ? node.whenTrue : node.whenFalse) : condition;
  }

  protected read(name: string, place: Place): Value {
    return shared(this.binding(name, place)).value;
  }

  protected override inspected(node: Expression): Value {
    return node.kind === 'variable' ? this.binding(node.name, node.place).value : this.value(node);
  }

  /** Counts as a read of the variable. */
  binding(name: string, place: Place): Binding {
    const { variables } = this.#caller.scope;
    const binding = variables.get(name) ?? GLOBALS.get(name);
    if (!binding) {
      if (this.#caller.scope.engine.guesswork) return { value: UNKNOWN };
      fail(`there is no variable ${name}`, {
        place,
        remedy: didYouMean(name, [...variables.keys(), ...GLOBALS.keys()]),
      });
    }
    if (binding.cause !== undefined) addOnce(this.reads, binding.cause);
    return binding;
  }

  protected newIn(version: string, feature: string, place: Place): void {
    warnIfNew(this.#caller.scope, this.#guard, version, feature, place);
  }

  protected override indexObject(container: Value, index: Value, place: Place): Value {
    const builtin = this.#caller.scope.engine.registry.find(container, '[]');
    if (!builtin) return super.indexObject(container, index, place);
    return this.#invoke(builtin, container, [index], NO_KEYWORDS, place, []) ?? UNKNOWN;
  }

  protected call(node: Call): Value | undefined {
    const outerReads = this.reads;
    this.reads = [];
    try {
      return this.#call(node);
    } catch (error) {
      throw placed(error, node.place);
    } finally {
      const { reads } = this;
      for (let index = 0; index < reads.length; index++) addOnce(outerReads, reads[index] as CauseId);
      this.reads = outerReads;
    }
  }

  #call(node: Call): Value | undefined {
    const { engine, variables } = this.#caller.scope;
    // No method of an array or dictionary keeps or returns its receiver.
    const receiver = node.receiver && this.inspected(node.receiver);
    const positional = this.values(node.positional);
    const keywords = node.keywords.length === 0 ? NO_KEYWORDS : this.#keywords(node);
    if (receiver === UNKNOWN) {
      const awaited = node.receiver?.kind === 'variable' && variables.get(node.receiver.name)?.awaited;
      return awaited && node.name === 'found' ? true : UNKNOWN;
    }
    const builtin = engine.registry.find(receiver, node.name);
    const all = keywords.size === 0 ? positional : positional.concat([...keywords.values()]);
    if (!builtin) {
      return receiver === DISABLER || holdsDisabler(all) ? DISABLER : engine.registry.refuse(receiver, node.name);
    }

    const { effect, takesDisablers } = builtin;
    if (this.#caller.scope.project.subprojectDir === undefined && receiver && typeOf(receiver).startsWith('module:')) {
      fail(`the module's ${node.name}() cannot be called in the arguments of project()`);
    }
    if (!takesDisablers && holdsDisabler(all)) return DISABLER;
    if (engine.guesswork) {
      if (effect === 'state' && node.receiver?.kind === 'variable' && (receiver as { copy?: unknown }).copy) {
        // The object misses a change, so what it holds is not to be trusted.
        variables.set(node.receiver.name, { value: UNKNOWN });
      }
      if (effect === 'state' || all.includes(UNKNOWN)) return UNKNOWN;
    }
    return this.#invoke(builtin, receiver, positional, keywords, node.place, this.reads);
  }

  #keywords(node: Call): Dict {
    const keywords = new Map<string, Value>();
    const { engine } = this.#caller.scope;
    for (const { name, place, value } of node.keywords) {
      if (keywords.has(name) && !engine.guesswork && this.#calls >= this.#finished.length) {
        engine.run.session.reporter.warning({ message: `${name} is given twice, and the last one counts`, place });
      }
      keywords.set(name, this.value(value));
    }
    const spread = keywords.get('kwargs');
    if (spread === undefined || spread === UNKNOWN || spread === DISABLER) return keywords;
    if (!isDict(spread)) fail(`kwargs must be a dict, not ${typeOf(spread)}`);
    if (spread.has('kwargs')) fail('the dictionary of kwargs cannot hold another kwargs');
    keywords.delete('kwargs');
    for (const [name, value] of spread) {
      if (keywords.has(name)) fail(`${name} is given both by itself and in kwargs`, { remedy: 'Remove one.' });
      keywords.set(name, value);
    }
    return keywords;
  }

  #invoke(
    builtin: Callable,
    receiver: Value | undefined,
    positional: readonly Value[],
    keywords: Dict,
    place: Place,
    reads: CauseId[],
  ): Value | undefined {
    if (this.#calls++ < this.#finished.length) {
      const earlier = this.#finished[this.#calls - 1] as Finished;
      indexes.delete(reads);
      reads.length = 0;
      for (const cause of earlier.reads) reads.push(cause);
      return earlier.value;
    }
    const context = new CallContext(this.#caller, this.#guard, builtin.name, place, keywords, reads);
    const args = bindArguments(builtin, positional, keywords, context);
    let outcome: Value | undefined | Promise<Value | undefined>;
    try {
      outcome = builtin.handler(receiver as never, args as never, context) as typeof outcome;
    } catch (error) {
      throw withCause(error, context);
    }
    if (!(outcome instanceof Promise)) {
      this.#finished.push({ value: outcome, reads });
      return outcome;
    }
    const { guesswork } = this.#caller.scope.engine;
    // `subdir()` is more evaluation, which the look-ahead always follows.
    const settled = guesswork && builtin.name !== 'subdir' ? guesswork.settle(outcome) : outcome;
    this.#pending = settled.then(
      (value) => this.#finished.push({ value, reads }),
      (error: unknown) => Promise.reject(placed(withCause(error, context), place)),
    );
    // Unwinding is slow, and after the outermost call nothing is left to skip.
    if (this.#root?.kind === 'call' && this.#root.place === place) return UNKNOWN;
    throw SUSPENDED;
  }
}
