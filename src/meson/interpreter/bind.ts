/** Checks a call's arguments against the builtin's declaration, and names them for its handler. */
import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context } from './context.ts';
import type { Builtin } from './declare.ts';
import { brief } from './format.ts';
import type { Type } from './types.ts';
import { type Dict, flatten, isArray, isDict, typeOf, type Value } from './values.ts';

interface Layout {
  readonly named: readonly (readonly [string, Type<unknown>])[];
  readonly fewest: number;
  readonly required: readonly string[];
  readonly defaults: Readonly<Record<string, unknown>>;
}

const layouts = new Map<Builtin, Layout>();

function layoutOf(builtin: Builtin): Layout {
  let layout = layouts.get(builtin);
  if (!layout) {
    const { positional = {}, optional = {}, keywords = {}, restAtLeast = 0 } = builtin.signature;
    const declared = Object.entries(keywords);
    layout = {
      named: Object.entries({ ...positional, ...optional }),
      fewest: Object.keys(positional).length + restAtLeast,
      required: declared.filter(([, keyword]) => keyword.required).map(([name]) => name),
      defaults: Object.fromEntries(declared.map(([name, keyword]) => [name, keyword.default])),
    };
    layouts.set(builtin, layout);
  }
  return layout;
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

function accepted(builtin: Builtin, what: string, type: Type<unknown>, value: Value): unknown {
  return type.accept(value) ?? fail(`${titleOf(builtin)}: ${what} must be ${type.name}, not ${misfit(type, value)}`);
}

function checkCount(builtin: Builtin, { named, fewest }: Layout, count: number): void {
  const most = builtin.signature.rest ? Number.POSITIVE_INFINITY : named.length;
  if (count >= fewest && count <= most) return;
  const [bound, limit] = count < fewest ? ['at least', fewest] : ['at most', most];
  const amount = `${fewest === most ? '' : `${bound} `}${limit} positional argument${limit === 1 ? '' : 's'}`;
  const names = named.length > 0 ? ` (${named.map(([name]) => name).join(', ')})` : '';
  fail(`${titleOf(builtin)} takes ${amount}${names}, and got ${count}`);
}

export function bindArguments(builtin: Builtin, given: readonly Value[], keywords: Dict, context: Context): object {
  const { signature } = builtin;
  const layout = layoutOf(builtin);
  if (signature.since) context.newIn(signature.since, titleOf(builtin));
  if (signature.deprecated) context.deprecatedIn(signature.deprecated, titleOf(builtin));

  const args = { ...layout.defaults };
  const positional = signature.keepArrays || !given.some(isArray) ? given : flatten(given);
  checkCount(builtin, layout, positional.length);
  const rest: unknown[] = [];
  for (let index = 0; index < positional.length; index++) {
    const value = positional[index] as Value;
    const named = layout.named[index];
    if (named) args[named[0]] = accepted(builtin, named[0], named[1], value);
    else if (signature.rest)
      rest.push(signature.rest.accept(value) ?? accepted(builtin, `argument ${index + 1}`, signature.rest, value));
  }
  if (signature.rest) args.rest = rest;

  const declared = signature.keywords ?? {};
  for (const [name, value] of keywords) {
    const keyword = Object.hasOwn(declared, name) ? declared[name] : undefined;
    if (!keyword) {
      const names = Object.keys(declared);
      const remedy =
        didYouMean(name, names) ?? (names.length > 0 ? `It takes: ${names.join(', ')}.` : 'It takes none.');
      fail(`${titleOf(builtin)} has no keyword argument ${name}`, { remedy });
    }
    if (keyword.since) context.newIn(keyword.since, `${name} in ${titleOf(builtin)}`);
    if (keyword.deprecated) context.deprecatedIn(keyword.deprecated, `${name} in ${titleOf(builtin)}`);
    args[name] = accepted(builtin, name, keyword, value);
  }
  for (const name of layout.required) {
    if (!keywords.has(name)) fail(`${titleOf(builtin)} needs the keyword argument ${name}`);
  }
  return args;
}
