/** Checks a call's arguments against the builtin's declaration, and names them for its handler. */
import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context } from './context.ts';
import type { Builtin, Signature } from './declare.ts';
import { brief } from './format.ts';
import type { Keyword, Type } from './types.ts';
import { type Dict, flatten, isArray, isDict, typeOf, type Value } from './values.ts';

interface Parameter {
  readonly name: string;
  readonly type: Type<unknown>;
  readonly accept: Type<unknown>['accept'];
  /** As a version warning names it. */
  readonly title: string;
  readonly since: string | undefined;
  readonly deprecated: string | undefined;
}

/** A builtin's declaration with every field filled in. V8 reads objects of one shape much faster than of hundreds. */
export interface Callable {
  readonly name: string;
  readonly title: string;
  readonly handler: Builtin['handler'];
  readonly effect: Signature['effect'];
  readonly since: string | undefined;
  readonly deprecated: string | undefined;
  readonly keepArrays: boolean;
  readonly takesDisablers: boolean;
  readonly named: readonly Parameter[];
  readonly rest: Parameter | undefined;
  readonly fewest: number;
  readonly keywords: ReadonlyMap<string, Parameter>;
  readonly required: readonly string[];
  /** Only those that have a value. */
  readonly defaults: Readonly<Record<string, unknown>> | undefined;
}

export function callableOf(builtin: Builtin): Callable {
  const { signature } = builtin;
  const { positional = {}, optional = {}, keywords = {}, restAtLeast = 0 } = signature;
  const title = titleOf(builtin);
  const parameter = (name: string, type: Keyword<unknown>): Parameter => ({
    name,
    type,
    accept: type.accept,
    title: `${name} in ${title}`,
    since: type.since,
    deprecated: type.deprecated,
  });
  const declared = Object.entries(keywords);
  const defaults = declared.filter(([, keyword]) => keyword.default !== undefined);
  return {
    name: builtin.name,
    title,
    handler: builtin.handler,
    effect: signature.effect,
    since: signature.since,
    deprecated: signature.deprecated,
    keepArrays: signature.keepArrays === true,
    takesDisablers: signature.takesDisablers === true,
    named: Object.entries({ ...positional, ...optional }).map(([name, type]) => parameter(name, type)),
    rest: signature.rest && parameter('rest', signature.rest),
    fewest: Object.keys(positional).length + restAtLeast,
    keywords: new Map(declared.map(([name, keyword]) => [name, parameter(name, keyword)])),
    required: declared.filter(([, keyword]) => keyword.required).map(([name]) => name),
    defaults: defaults.length > 0 ? Object.fromEntries(defaults.map(([name, it]) => [name, it.default])) : undefined,
  };
}

function titleOf({ name, receiver }: Builtin): string {
  return receiver ? `${receiver.tags[0]?.replace('module:', '')}.${name}()` : `${name}()`;
}

function misfit(type: Type<unknown>, value: Value): string {
  const items = isArray(value) ? flatten(value) : isDict(value) ? [...value.values()] : [];
  const culprit = type.item && items.find((item) => type.item?.accept(item) === undefined);
  const described = (it: Value): string => (typeof it === 'object' ? typeOf(it) : `${typeOf(it)} ${brief(it)}`);
  return culprit === undefined ? described(value) : `${typeOf(value)} with ${described(culprit)} in it`;
}

/** For a value that does not fit its type. */
function coerce({ title }: Callable, what: string, { type }: Parameter, value: Value, context: Context): unknown {
  const complaint = `${title}: ${what} must be ${type.name}, not ${misfit(type, value)}`;
  const coerced = type.coerce?.(value) ?? fail(complaint);
  context.warn(`${complaint}; it counts as ${coerced}`);
  return coerced;
}

function refuseCount({ title, named, rest, fewest }: Callable, count: number): never {
  const most = rest ? Number.POSITIVE_INFINITY : named.length;
  const [bound, limit] = count < fewest ? ['at least', fewest] : ['at most', most];
  const amount = `${fewest === most ? '' : `${bound} `}${limit} positional argument${limit === 1 ? '' : 's'}`;
  const names = named.length > 0 ? ` (${named.map(({ name }) => name).join(', ')})` : '';
  return fail(`${title} takes ${amount}${names}, and got ${count}`);
}

function refuseKeyword({ title, keywords }: Callable, name: string): never {
  const names = [...keywords.keys()];
  const remedy = didYouMean(name, names) ?? (names.length > 0 ? `It takes: ${names.join(', ')}.` : 'It takes none.');
  return fail(`${title} has no keyword argument ${name}`, { remedy });
}

export function bindArguments(callable: Callable, given: readonly Value[], keywords: Dict, context: Context): object {
  const { named, rest, defaults } = callable;
  if (callable.since) context.newIn(callable.since, callable.title);
  if (callable.deprecated) context.deprecatedIn(callable.deprecated, callable.title);

  const args: Record<string, unknown> = defaults ? { ...defaults } : {};
  const positional = callable.keepArrays ? given : flatten(given);
  const count = positional.length;
  if (count < callable.fewest || (!rest && count > named.length)) refuseCount(callable, count);
  const others: unknown[] = [];
  for (let index = 0; index < count; index++) {
    const value = positional[index] as Value;
    const own = index < named.length ? named[index] : undefined;
    if (own) args[own.name] = own.accept(value) ?? coerce(callable, own.name, own, value, context);
    else if (rest) others.push(rest.accept(value) ?? coerce(callable, `argument ${index + 1}`, rest, value, context));
  }
  if (rest) args.rest = others;

  if (keywords.size > 0) {
    keywords.forEach((value, name) => {
      const keyword = callable.keywords.get(name) ?? refuseKeyword(callable, name);
      if (keyword.since) context.newIn(keyword.since, keyword.title);
      if (keyword.deprecated) context.deprecatedIn(keyword.deprecated, keyword.title);
      args[keyword.name] = keyword.accept(value) ?? coerce(callable, name, keyword, value, context);
    });
  }
  if (callable.required.length > 0) {
    const missing = callable.required.find((name) => !keywords.has(name));
    if (missing) fail(`${callable.title} needs the keyword argument ${missing}`);
  }
  return args;
}
