/** Each builtin is declared once. Argument checking, its handler's types and the reference page all come from that. */
import type { Context } from './context.ts';
import { type Keyword, type Type, type TypeOf, t } from './types.ts';
import type { MesonObject, Value } from './values.ts';

export interface Signature {
  /** One sentence for the reference page. */
  readonly summary: string;
  /**
   * - `none`: computes a value and changes nothing. The look-ahead calls it too.
   * - `probe`: also asks the probes. The look-ahead calls it with `context.guessing` set, and then it changes nothing.
   * - `state`: changes the build, an object or the disk, or runs a program. Never called on a guess.
   */
  readonly effect: 'none' | 'probe' | 'state';
  readonly since?: string;
  readonly deprecated?: string;
  readonly positional?: Readonly<Record<string, Type<unknown>>>;
  /** Positional arguments that may be left out. */
  readonly optional?: Readonly<Record<string, Type<unknown>>>;
  /** The type of each further positional argument. The handler gets them as `rest`. */
  readonly rest?: Type<unknown>;
  /** How many of those there must be. */
  readonly restAtLeast?: number;
  readonly keywords?: Readonly<Record<string, Keyword<unknown>>>;
  /** Arrays among the positional arguments are flattened into them unless this is set. */
  readonly keepArrays?: true;
  /** A disabler among the arguments is the call's result unless this is set. */
  readonly takesDisablers?: true;
}

/** What a handler gets: every argument by its name. */
export type Arguments<S extends Partial<Signature>> = {
  readonly [N in keyof S['positional']]: TypeOf<S['positional'][N]>;
} & { readonly [N in keyof S['optional']]: TypeOf<S['optional'][N]> | undefined } & KeywordArguments<S['keywords']> &
  (S['rest'] extends Type<infer T> ? { readonly rest: readonly T[] } : unknown);

/** The values of a table of keywords, for helpers that several builtins share. */
export type KeywordArguments<K> = {
  readonly [N in keyof K]: K[N] extends { always: true } ? TypeOf<K[N]> : TypeOf<K[N]> | undefined;
};

// biome-ignore lint/suspicious/noConfusingVoidType: many builtins return nothing
export type Outcome = Value | undefined | void | Promise<Value | undefined | void>;

export interface Builtin {
  readonly name: string;
  /** Absent for a function. */
  readonly receiver?: Type<unknown>;
  readonly signature: Signature;
  readonly handler: (self: never, args: never, context: Context) => Outcome;
}

export function defineFunction<const S extends Signature>(
  name: string,
  signature: S,
  handler: (args: Arguments<S>, context: Context) => Outcome,
): Builtin {
  return { name, signature, handler: (_self, args, context) => handler(args, context) };
}

export function defineMethod<Self, const S extends Signature>(
  receiver: Type<Self>,
  name: string,
  signature: S,
  handler: (self: Self, args: Arguments<S>, context: Context) => Outcome,
): Builtin {
  return { name, receiver, signature, handler };
}

/** The receiver of a module's functions. `import()` finds every module that has one. */
export function moduleType(name: string): Type<MesonObject> {
  return t.object(`module:${name}`);
}
