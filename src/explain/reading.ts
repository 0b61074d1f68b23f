/** Of all that an expression read, picks what decided its value. */
import type { Cause, CauseId } from '../graph/causes.ts';
import type { LookupKind } from '../graph/lookups.ts';
import type { Call, Expression } from '../meson/syntax/ast.ts';
import { subexpressions } from '../meson/syntax/walk.ts';
import { contains, placeKey, stringOf } from './code.ts';
import { indexBy, oncePer } from './indexes.ts';

/** A cause, or a look-up of a name such as `CONFIG_TCG` in a table, with the causes of that table. */
export type Ground = CauseId | { readonly key: string; readonly table: readonly CauseId[] };

/** The assignments to each variable, in their order. */
export const assignmentsIn = oncePer((causes: readonly Cause[]) =>
  indexBy(causes.keys(), (id) => (causes[id]?.kind === 'assignment' ? [causes[id].text] : [])),
);

/** The last assignment to a variable before a cause. */
export function assignmentBefore(causes: readonly Cause[], name: string, id: CauseId): CauseId | undefined {
  const assignments = assignmentsIn(causes).get(name) ?? [];
  let [low, high] = [0, assignments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((assignments[middle] as CauseId) < id) low = middle + 1;
    else high = middle;
  }
  return assignments[low - 1];
}

const TRUTHS: Readonly<Record<string, boolean>> = {
  true: true,
  found: true,
  enabled: true,
  false: false,
  'not found': false,
  disabled: false,
};

export const truthOfState = (state: string | undefined): boolean | undefined =>
  state !== undefined && Object.hasOwn(TRUTHS, state) ? TRUTHS[state] : undefined;

export const isLookup = ({ lookup }: Cause): boolean => lookup !== undefined;

/** What these give is kept in a dependency object, and so read back by later calls. */
const DEPENDENCY_KINDS: readonly (LookupKind | undefined)[] = ['package', 'library', 'subproject'];

/** For each method of a feature that takes a condition: the value that makes it act, and the state that it gives. */
const FEATURE_STEPS: Readonly<Record<string, { when: boolean; state: string; onlyAuto?: true }>> = {
  require: { when: false, state: 'disabled' },
  disable_if: { when: true, state: 'disabled' },
  enable_if: { when: true, state: 'enabled' },
  disable_auto_if: { when: true, state: 'disabled', onlyAuto: true },
  enable_auto_if: { when: true, state: 'enabled', onlyAuto: true },
};
const FEATURE_STATES = ['enabled', 'disabled', 'auto'];

const keyword = (call: Call, name: string): Expression | undefined =>
  call.keywords.find((argument) => argument.name === name)?.value;

function operandsOf(node: Expression, kind: 'and' | 'or'): Expression[] {
  return node.kind === kind ? [...operandsOf(node.left, kind), ...operandsOf(node.right, kind)] : [node];
}

/** The name in `'NAME' in table`, `table['NAME']`, `table.get('NAME')` and the like. */
function keyOf(node: Expression): string | undefined {
  const isTest = node.kind === 'binary' && (node.operator === 'in' || node.operator === 'not in');
  const isMethod = node.kind === 'call' && node.receiver && ['get', 'has_key', 'has'].includes(node.name);
  const key = stringOf(
    isTest ? node.left : isMethod ? node.positional[0] : node.kind === 'index' ? node.index : undefined,
  );
  return key && /^[A-Z][A-Z0-9_]+$/.test(key) ? key : undefined;
}

/** The nodes of an expression that can read something. */
const readersIn = oncePer((root: Expression) => {
  const all = subexpressions(root);
  return {
    variables: indexBy(all, (node) => (node.kind === 'variable' ? [node.name] : [])),
    calls: indexBy(all, (node) => (node.kind === 'call' ? [placeKey(node.place)] : [])),
  };
});

export class Reading {
  readonly #causes: readonly Cause[];
  readonly #id: CauseId;
  /** Each read with the nodes that may have made it. */
  readonly #reads: { readonly id: CauseId; readonly nodes: readonly Expression[]; readonly direct: boolean }[] = [];

  /** `root` is the expression of the statement in which `reader` was recorded. */
  constructor(causes: readonly Cause[], root: Expression, reader: CauseId) {
    this.#causes = causes;
    this.#id = reader;
    const { variables, calls } = readersIn(root);
    for (const id of causes[reader]?.because ?? []) {
      const { kind, text, place } = causes[id] as Cause;
      const named = (): Expression[] => text.split(', ').flatMap((name) => variables.get(name) ?? []);
      const nodes = kind === 'assignment' ? named() : ((place && calls.get(placeKey(place))) ?? []);
      // A cause that was kept in an object comes right after the read of that object.
      const direct = nodes.length > 0;
      this.#reads.push({ id, nodes: direct ? nodes : (this.#reads.at(-1)?.nodes ?? [root]), direct });
    }
  }

  within(node: Expression | undefined): CauseId[] {
    return this.#reads
      .filter(({ nodes }) => node && nodes.some(({ place }) => contains(node.place, place)))
      .map(({ id }) => id);
  }

  /** The reads that this very node made. */
  #own(node: Expression): Cause[] {
    return this.#ownIds(node).map((id) => this.#causes[id] as Cause);
  }

  #ownIds(node: Expression): CauseId[] {
    return this.#reads.filter(({ nodes, direct }) => direct && nodes.includes(node)).map(({ id }) => id);
  }

  truth(node: Expression | undefined): boolean | undefined {
    return truthOfState(node && this.state(node));
  }

  /** The node's value, in the words of an assignment's detail, as far as the reads tell it. */
  state(node: Expression): string | undefined {
    const spell = (value: boolean | undefined): string | undefined => (value === undefined ? undefined : String(value));
    switch (node.kind) {
      case 'literal':
        return String(node.value);
      case 'variable':
        return this.#own(node)[0]?.detail?.replace(/^'(.*)'$/s, '$1');
      case 'not': {
        const inner = this.truth(node.operand);
        return spell(inner === undefined ? undefined : !inner);
      }
      case 'and':
      case 'or': {
        const truths = operandsOf(node, node.kind).map((operand) => this.truth(operand));
        const decisive = node.kind === 'or';
        return spell(truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive);
      }
      case 'binary': {
        if (node.operator !== '==' && node.operator !== '!=') return undefined;
        const [left, right] = [this.state(node.left), this.state(node.right)];
        return left === undefined || right === undefined
          ? undefined
          : spell((left === right) === (node.operator === '=='));
      }
      case 'call':
        return this.#callState(node);
      default:
        return undefined;
    }
  }

  #callState(call: Call): string | undefined {
    const own = this.#own(call);
    if (call.name === 'get_option') {
      const [option, automatic] = own.filter(({ kind }) => kind === 'option');
      return (automatic ?? option)?.detail;
    }
    const lookup = own.findLast(isLookup)?.lookup;
    if (lookup)
      return lookup.kind === 'number' || call.name === 'get_define' ? (lookup.value ?? '') : String(lookup.found);
    const subject = call.receiver && this.state(call.receiver);
    if (subject === undefined) return undefined;
    if (call.name === 'found') return truthOfState(subject)?.toString();
    if (!FEATURE_STATES.includes(subject)) return undefined;
    if (call.name === 'allowed') return String(subject !== 'disabled');
    if (FEATURE_STATES.includes(call.name)) return String(subject === call.name);
    const step = Object.hasOwn(FEATURE_STEPS, call.name) ? FEATURE_STEPS[call.name] : undefined;
    if (!step) return undefined;
    if (subject !== 'auto') return subject;
    const condition = this.truth(call.positional[0]);
    return condition === undefined ? undefined : condition === step.when ? step.state : subject;
  }

  /** `value` is the node's truth, where the caller knows it. */
  grounds(node: Expression, value = this.truth(node)): Ground[] {
    const key = keyOf(node);
    if (key) return [{ key, table: this.within(node) }];
    switch (node.kind) {
      case 'variable':
        return this.#ownIds(node);
      case 'not':
        return this.grounds(node.operand, value === undefined ? undefined : !value);
      case 'and':
      case 'or': {
        const operands = operandsOf(node, node.kind).filter((operand) => this.within(operand).length > 0);
        if (value !== (node.kind === 'or')) return operands.flatMap((operand) => this.grounds(operand, value));
        const decisive =
          operands.find((operand) => this.truth(operand) === value) ??
          operands.findLast((operand) => this.truth(operand) === undefined);
        const unread =
          node.kind === 'and' ? operandsOf(node, 'and').filter((operand) => !operands.includes(operand)) : [];
        return [
          ...(decisive ? this.grounds(decisive, value) : []),
          ...unread.flatMap((operand) => this.#alsoMissing(operand)),
        ];
      }
      case 'ternary': {
        const taken = this.truth(node.condition);
        const branches =
          taken === undefined ? [node.whenTrue, node.whenFalse] : [taken ? node.whenTrue : node.whenFalse];
        return [node.condition, ...branches].flatMap((part) => this.grounds(part));
      }
      case 'binary':
        return [...this.grounds(node.left), ...this.grounds(node.right)];
      case 'array':
        return node.items.flatMap((item) => this.grounds(item));
      case 'call':
        return this.#callGrounds(node, value);
      default:
        return this.within(node);
    }
  }

  #callGrounds(call: Call, value: boolean | undefined): Ground[] {
    const { receiver, name } = call;
    const [condition] = call.positional;
    const step = Object.hasOwn(FEATURE_STEPS, name) ? FEATURE_STEPS[name] : undefined;
    if (receiver && step && condition) {
      const [before, holds] = [this.state(receiver), this.truth(condition)];
      const settled = before === 'disabled' || (step.onlyAuto && before === 'enabled');
      const idle = holds === !step.when && (value === false || step.state === 'enabled');
      if (settled || idle) return this.grounds(receiver, value);
      const acts = holds === step.when || (value === false && before !== undefined);
      return acts
        ? [...this.#optionsIn(receiver), ...this.grounds(condition, step.when)]
        : [...this.grounds(receiver, value), ...this.grounds(condition)];
    }
    if (receiver && ['found', 'allowed', 'enabled'].includes(name)) return this.grounds(receiver, value);
    const own = this.#ownIds(call);
    const required = keyword(call, 'required');
    if (!required && !this.#own(call).some(isLookup)) {
      const parts = [
        ...(receiver ? [receiver] : []),
        ...call.positional,
        ...call.keywords.map((argument) => argument.value),
      ];
      const stored = this.#reads.filter(
        ({ nodes, direct }) => !direct && nodes.some(({ place }) => contains(call.place, place)),
      );
      return [...parts.flatMap((part) => this.grounds(part)), ...own, ...stored.map(({ id }) => id)];
    }
    const absent = this.within(keyword(call, 'dependencies')).filter((id) => this.#causes[id]?.detail === 'not found');
    const remembered = this.#reads.filter(
      ({ id, direct }) => !direct && DEPENDENCY_KINDS.includes(this.#causes[id]?.lookup?.kind),
    );
    return [
      // Once the search has been made, only an option says more about it.
      ...(required ? this.grounds(required) : []).filter(
        (ground) => own.length === 0 || (typeof ground === 'number' && this.#causes[ground]?.kind === 'option'),
      ),
      ...absent,
      ...(own.length > 0 ? own : remembered.map(({ id }) => id)),
    ];
  }

  /** `a.found() and b.found()` stops at `a`, but whoever wants it true must know of `b` too. */
  #alsoMissing(operand: Expression): CauseId[] {
    if (operand.kind !== 'call' || operand.name !== 'found' || operand.receiver?.kind !== 'variable') return [];
    const id = assignmentBefore(this.#causes, operand.receiver.name, this.#id);
    return id !== undefined && this.#causes[id]?.detail === 'not found' ? [id] : [];
  }

  /** The feature at the start of a chain of methods. */
  #optionsIn(node: Expression): Ground[] {
    return node.kind === 'call' && node.receiver ? this.#optionsIn(node.receiver) : this.grounds(node);
  }
}
