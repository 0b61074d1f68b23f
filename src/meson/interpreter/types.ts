/** The types that a builtin's arguments are declared with. */
import { type Dict, flatten, isArray, isDict, isInteger, type MesonObject, type Value } from './values.ts';

export interface Type<T> {
  /** As the reference and error messages show it. */
  readonly name: string;
  /** The `typeOf` tags that it covers, which is where its methods are found. */
  readonly tags: readonly string[];
  /** The value as the handler gets it, or nothing when it does not fit. */
  readonly accept: (value: Value) => T | undefined;
  /** For a container, the type of its items, so that an error can name the one at fault. */
  readonly item?: Type<unknown>;
  /** What Meson makes of a value that does not fit, where it lets one pass. The call then gets a warning. */
  readonly coerce?: (value: Value) => T | undefined;
}

/** As a keyword, it is empty when not given. */
export interface ListType<T> extends Type<readonly T[]> {
  readonly always: true;
  readonly default: readonly T[];
}

export type TypeOf<D> = D extends Type<infer T> ? T : never;

function simple<T>(name: string, test: (value: Value) => boolean, tags: readonly string[] = [name]): Type<T> {
  return { name, tags, accept: (value) => (test(value) ? (value as T) : undefined) };
}

function acceptEach<T>(item: Type<T>, values: readonly Value[]): T[] | undefined {
  const accepted = values.map(item.accept);
  return accepted.includes(undefined) ? undefined : (accepted as T[]);
}

/** Meson checks types with Python, where a boolean is an integer. */
const countBoolean = (value: Value): number | undefined => (typeof value === 'boolean' ? Number(value) : undefined);

export const t = {
  any: simple<Value>('any', () => true, []),
  str: {
    name: 'str',
    tags: ['str'],
    accept: (value) => (typeof value === 'string' ? value : undefined),
  } as Type<string>,
  bool: simple<boolean>('bool', (value) => typeof value === 'boolean'),
  int: { ...simple<number>('int', (value) => typeof value === 'number'), coerce: countBoolean } as Type<number>,
  /** Also integers beyond 2^53. */
  wideInt: { ...simple<number | bigint>('int', isInteger), coerce: countBoolean } as Type<number | bigint>,

  /** Objects with one of these tags. */
  object<T extends MesonObject>(...tags: readonly T['type'][]): Type<T> {
    const accept = (value: Value): T | undefined =>
      typeof value === 'object' && tags.includes((value as MesonObject).type) ? (value as T) : undefined;
    return { name: tags.join(' | '), tags, accept };
  },

  oneOf<const C extends readonly string[]>(...choices: C): Type<C[number]> {
    const name = choices.map((choice) => `'${choice}'`).join(' | ');
    return simple(name, (value) => typeof value === 'string' && choices.includes(value), ['str']);
  },

  /** The first that fits. */
  or<const A extends readonly Type<unknown>[]>(...alternatives: A): Type<TypeOf<A[number]>> {
    return {
      name: alternatives.map((type) => type.name).join(' | '),
      tags: alternatives.flatMap((type) => type.tags),
      accept(value) {
        for (let index = 0; index < alternatives.length; index++) {
          const accepted = (alternatives[index] as Type<unknown>).accept(value);
          if (accepted !== undefined) return accepted as TypeOf<A[number]>;
        }
        return undefined;
      },
    };
  },

  /** One item, or arrays of them to any depth, flattened. */
  list<T>(item: Type<T>): ListType<T> {
    const accept = (value: Value): T[] | undefined => acceptEach(item, isArray(value) ? flatten(value) : [value]);
    return { name: `list[${item.name}]`, tags: [], item, always: true, default: [], accept };
  },

  /** An array as it is: a lone item does not fit, and nothing is flattened. */
  array<T>(item: Type<T>): Type<readonly T[]> {
    const accept = (value: Value): T[] | undefined => (isArray(value) ? acceptEach(item, value) : undefined);
    return { name: `array[${item.name}]`, tags: ['array'], item, accept };
  },

  dict<T>(item: Type<T>): Type<Dict<T>> {
    const accept = (value: Value): Dict<T> | undefined => {
      if (!isDict(value)) return undefined;
      const items = acceptEach(item, [...value.values()]);
      return items && new Map([...value.keys()].map((key, index) => [key, items[index] as T]));
    };
    return { name: `dict[${item.name}]`, tags: ['dict'], item, accept };
  },
};

interface KeywordHistory {
  /** The Meson release that added it. A project that targets an older one gets a warning. */
  readonly since?: string;
  readonly deprecated?: string;
}

export interface Keyword<T> extends Type<T>, KeywordHistory {
  readonly default?: T;
  readonly required?: true;
}

/** Adds a default, a history or `required` to a keyword's type. Without the first or last, it may be `undefined`. */
export function kw<T>(
  type: Type<T>,
  details: KeywordHistory & ({ readonly default: NoInfer<T> } | { readonly required: true }),
): Keyword<T> & { readonly always: true };
export function kw<D extends Type<unknown>>(type: D, details: KeywordHistory): D;
export function kw(type: Type<unknown>, details: object): Type<unknown> {
  return { ...type, ...details };
}
