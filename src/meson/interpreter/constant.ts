import { fail, type Place } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Call, Expression } from '../syntax/ast.ts';
import { ExpressionEvaluator } from './expressions.ts';
import type { Dict, Value } from './values.ts';

class ConstantEvaluator extends ExpressionEvaluator {
  readonly #variables: Dict;

  constructor(variables: Dict) {
    super();
    this.#variables = variables;
  }

  protected read(name: string, place: Place): Value {
    const remedy = (): string => didYouMean(name, this.#variables.keys()) ?? 'Put a string in single quotes.';
    return this.#variables.get(name) ?? fail(`there is no constant ${name}`, { place, remedy: remedy() });
  }

  protected call({ name, place }: Call): never {
    fail(`${name}() cannot be called here`, { place, remedy: 'Write a constant value.' });
  }

  // These files have no project whose meson_version could be too old.
  protected newIn(): void {}
}

/** Evaluates an expression of an option file or machine file, which may not call anything. */
export function evaluateConstant(expression: Expression, variables: Dict = new Map()): Value {
  return new ConstantEvaluator(variables).value(expression);
}
