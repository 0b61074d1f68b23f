import type { Place } from '../../host/diagnostics.ts';

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in';

type Node<Kind extends string, Fields = unknown> = { readonly kind: Kind; readonly place: Place } & Readonly<Fields>;

export interface KeywordArgument {
  readonly name: string;
  readonly place: Place;
  readonly value: Expression;
}

export interface Entry {
  readonly key: Expression;
  readonly value: Expression;
}

/** A function call, or with a `receiver` a method call. */
export type Call = Node<
  'call',
  {
    receiver: Expression | undefined;
    name: string;
    positional: readonly Expression[];
    keywords: readonly KeywordArgument[];
  }
>;

export type Expression =
  | Node<'literal', { value: string | number | bigint | boolean }>
  | Node<'format', { template: string; multiline: boolean }>
  | Node<'variable', { name: string }>
  | Node<'array', { items: readonly Expression[] }>
  | Node<'dict', { entries: readonly Entry[] }>
  | Node<'not' | 'negate', { operand: Expression }>
  | Node<'and' | 'or', { left: Expression; right: Expression }>
  | Node<'binary', { operator: ArithmeticOperator | ComparisonOperator; left: Expression; right: Expression }>
  | Node<'ternary', { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Node<'index', { container: Expression; index: Expression }>
  | Call;

export interface Block {
  readonly statements: readonly Statement[];
}

export interface Branch {
  /** Absent for `else`. */
  readonly condition: Expression | undefined;
  readonly body: Block;
  /** From its keyword to the next one. */
  readonly place: Place;
}

export type Assignment = Node<'assign', { name: string; append: boolean; value: Expression }>;
export type If = Node<'if', { branches: readonly Branch[] }>;
export type Foreach = Node<'foreach', { names: readonly string[]; items: Expression; body: Block }>;

export type Statement = Expression | Assignment | If | Foreach | Node<'break' | 'continue'>;
