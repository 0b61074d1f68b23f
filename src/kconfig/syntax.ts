/** What Kconfig files and device `.mak` files say. The two share one grammar. */
import type { Place } from '../host/diagnostics.ts';

export type Condition =
  | { readonly kind: 'symbol'; readonly name: string }
  | { readonly kind: 'not'; readonly operand: Condition }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] };

/** One line that bears on the value of `symbol`. Names have no `CONFIG_` prefix. */
export interface Rule {
  readonly kind: 'assign' | 'default' | 'depends' | 'select' | 'imply';
  readonly symbol: string;
  /** The value that it gives when it applies. A `depends` applies when its condition fails. */
  readonly value: boolean;
  /** For `select` and `imply`: the symbol in whose entry the line stands. */
  readonly by?: string | undefined;
  readonly condition?: Condition | undefined;
  readonly place?: Place | undefined;
  /** For an assignment that stands in no file: who made it. */
  readonly origin?: string | undefined;
}

export type Statement =
  | Rule
  | { readonly kind: 'config'; readonly symbol: string; readonly place: Place }
  | { readonly kind: 'source'; readonly path: string; readonly place: Place };

export function symbolsIn(condition: Condition | undefined): string[] {
  if (!condition) return [];
  if (condition.kind === 'symbol') return [condition.name];
  return condition.kind === 'not' ? symbolsIn(condition.operand) : condition.operands.flatMap(symbolsIn);
}

export function formatCondition(condition: Condition): string {
  const inner = (operand: Condition): string =>
    'operands' in operand ? `(${formatCondition(operand)})` : formatCondition(operand);
  if (condition.kind === 'symbol') return condition.name;
  if (condition.kind === 'not') return `!${inner(condition.operand)}`;
  return condition.operands.map(inner).join(condition.kind === 'and' ? ' && ' : ' || ');
}

/** A rule as its line would be written. */
export function formatRule({ kind, symbol, value, condition }: Rule): string {
  const letter = value ? 'y' : 'n';
  const written = condition ? formatCondition(condition) : '';
  if (kind === 'assign') return `CONFIG_${symbol}=${letter}`;
  if (kind === 'depends') return `depends on ${written}`;
  return `${kind} ${kind === 'default' ? letter : symbol}${written && ` if ${written}`}`;
}
