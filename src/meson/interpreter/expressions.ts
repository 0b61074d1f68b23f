import { DiagnosticError, diagnosticOf, FlagError, fail, type Place } from '../../host/diagnostics.ts';
import { LIMITS } from '../../host/limits.ts';
import type { Call, Expression } from '../syntax/ast.ts';
import { previousLink } from '../syntax/walk.ts';
import { stringify } from './format.ts';
import { applyIndex, applyOperator, withinLimit } from './operators.ts';
import { DISABLER, type Dict, integer, isArray, isInteger, typeOf, UNKNOWN, type Value } from './values.ts';

type NodeOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };
type Compound = NodeOf<Exclude<Expression['kind'], 'literal' | 'variable'>>;

/** Gives an expected error the place where it arose, unless it has one. */
export function placed(error: unknown, place: Place): unknown {
  // A loop can build a value that is deeper or longer than any walk over it can follow.
  if (error instanceof RangeError && /call stack|(string|array) length/.test(error.message))
    return new DiagnosticError({
      message: 'a value here is too large, or nested too deep',
      place,
      remedy: `Keep it below ${LIMITS.valueLength} characters or items, and ${LIMITS.nesting} levels.`,
    });
  const diagnostic = diagnosticOf(error);
  if (!diagnostic || diagnostic.place || error instanceof FlagError) return error;
  if (!(error instanceof DiagnosticError)) return new DiagnosticError({ ...diagnostic, place });
  error.diagnostic = { ...diagnostic, place };
  return error;
}

/** Beyond this, a chain is followed in a loop. */
const DEEPEST_RECURSION = 64;

/** A value that is the result of whatever is computed from it. */
const absorbs = (value: Value | undefined): boolean => value === DISABLER || value === UNKNOWN;

export function truthOf(value: Value, place: Place): boolean {
  if (typeof value === 'boolean') return value;
  const remedy =
    typeof value === 'object' && !isArray(value)
      ? 'Call a method of it, such as found().'
      : 'Compare it with something.';
  return fail(`a condition must be a bool, not ${typeOf(value)}`, { place, remedy });
}

/** Evaluates expressions, without ever waiting. A subclass says what variables and calls are. */
export abstract class ExpressionEvaluator {
  protected depth = 0;
  /** In a long chain: the link that has just been evaluated. */
  #link: { readonly node: Expression; readonly value: Value } | undefined;

  protected abstract read(name: string, place: Place): Value;
  protected abstract call(node: Call): Value | undefined;
  protected abstract newIn(version: string, feature: string, place: Place): void;

  protected indexObject(container: Value, _index: Value, _place: Place): Value {
    return fail(`a value of type ${typeOf(container)} cannot be indexed`);
  }

  /** As `value`, for a caller that only looks into an array or dictionary, and does not keep it. */
  protected inspected(node: Expression): Value {
    return this.value(node);
  }

  value(node: Expression): Value {
    if (node.kind === 'literal') return node.value;
    if (node.kind === 'variable') return this.read(node.name, node.place);
    if (node === this.#link?.node) return this.#link.value;
    const value = ++this.depth > DEEPEST_RECURSION ? this.#chain(node) : this.#compound(node);
    this.depth--;
    return value;
  }

  #chain(last: Compound): Value {
    const links: Compound[] = [];
    let node: Expression | undefined = last;
    for (; node && node.kind !== 'literal' && node.kind !== 'variable'; node = previousLink(node)) links.push(node);
    let value = UNKNOWN as Value;
    try {
      for (const link of links.reverse()) {
        value = this.#compound(link);
        this.#link = { node: link, value };
      }
    } finally {
      this.#link = undefined;
    }
    return value;
  }

  #compound(node: Compound): Value {
    switch (node.kind) {
      case 'call':
        return (
          this.call(node) ?? fail(`${node.name}() returns nothing, and a value is needed here`, { place: node.place })
        );
      case 'array': {
        const items = this.values(node.items);
        return items.includes(UNKNOWN) ? UNKNOWN : items;
      }
      case 'dict':
        return this.#dict(node);
      case 'and':
      case 'or': {
        const left = this.truth(node.left);
        return left === (node.kind === 'and') ? this.truth(node.right) : left;
      }
      case 'not': {
        const operand = this.truth(node.operand);
        return typeof operand === 'boolean' ? !operand : operand;
      }
      case 'ternary': {
        const condition = this.truth(node.condition);
        return typeof condition === 'boolean' ? this.value(condition ? node.whenTrue : node.whenFalse) : condition;
      }
      default:
        try {
          return this.#operation(node);
        } catch (error) {
          throw placed(error, node.place);
        }
    }
  }

  protected values(nodes: readonly Expression[]): Value[] {
    const values: Value[] = [];
    for (let index = 0; index < nodes.length; index++) values.push(this.value(nodes[index] as Expression));
    return values;
  }

  protected truth(node: Expression): Value {
    const value = this.value(node);
    return absorbs(value) ? value : truthOf(value, node.place);
  }

  #operation(node: NodeOf<'binary' | 'index' | 'format' | 'negate' | 'not'>): Value {
    if (node.kind === 'format') return this.#format(node);
    if (node.kind === 'binary') return this.#binary(node);
    if (node.kind === 'index') {
      const container = this.inspected(node.container);
      if (absorbs(container)) return container;
      const index = this.value(node.index);
      return index === UNKNOWN
        ? index
        : (applyIndex(container, index) ?? this.indexObject(container, index, node.place));
    }
    const operand = this.value(node.operand);
    if (absorbs(operand)) return operand;
    return isInteger(operand) ? integer(-BigInt(operand)) : fail(`- does not work on ${typeOf(operand)}`);
  }

  #binary({ operator, left: leftNode, right: rightNode, place }: NodeOf<'binary'>): Value {
    const left = this.value(leftNode);
    if (left === DISABLER) return left;
    const right = operator.endsWith('in') ? this.inspected(rightNode) : this.value(rightNode);
    if (left === UNKNOWN) return left;
    if (absorbs(right)) return right;
    if (operator === '/' && typeof left === 'string') this.newIn('0.49.0', '/ on strings', place);
    else if (operator === '+' && isArray(left) && !isArray(right))
      this.newIn('0.60.0', 'adding one item to an array with +', place);
    else if (typeof right === 'string' && operator.endsWith('in')) this.newIn('1.0.0', `${operator} on strings`, place);
    return applyOperator(operator, left, right);
  }

  #format({ template, multiline, place }: NodeOf<'format'>): Value {
    if (multiline) this.newIn('0.63.0', 'a multi-line format string', place);
    else this.newIn('0.58.0', 'a format string', place);
    let known = true;
    const text = template.replace(/@([A-Za-z_]\w*)@/g, (_whole, name: string) => {
      const value = this.read(name, place);
      known &&= value !== UNKNOWN;
      return known ? stringify(value) : '';
    });
    withinLimit(text.length);
    return known ? text : UNKNOWN;
  }

  #dict(node: NodeOf<'dict'>): Value {
    this.newIn('0.47.0', 'a dictionary', node.place);
    const dict = new Map<string, Value>();
    let known = true;
    for (const entry of node.entries) {
      const { place } = entry.key;
      if (entry.key.kind !== 'literal') this.newIn('0.53.0', 'a computed dictionary key', place);
      const key = this.value(entry.key);
      const value = this.value(entry.value);
      if (key === UNKNOWN || value === UNKNOWN) known = false;
      else if (typeof key !== 'string') fail(`a dictionary's key is a str, not ${typeOf(key)}`, { place });
      else if (dict.has(key))
        fail(`the key '${key}' stands twice in this dictionary`, { place, remedy: 'Remove one.' });
      else dict.set(key, value);
    }
    return known ? (dict as Dict) : UNKNOWN;
  }
}
