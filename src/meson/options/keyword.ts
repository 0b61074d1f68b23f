/** Options as the keyword arguments `default_options` and `override_options` give them. */
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { type TypeOf, t } from '../interpreter/types.ts';
import { isDict } from '../interpreter/values.ts';
import type { OptionSetting, OptionValue } from './types.ts';
import { formatOptionValue } from './values.ts';

export const OPTION_VALUE = t.or(t.str, t.int, t.bool, t.array(t.str));

export const OPTION_SETTINGS = t.or(t.dict(OPTION_VALUE), t.list(t.str));

/** Splits `NAME=VALUE` at the first equals sign. */
export function splitAssignment(text: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  if (equals < 0) fail(`"${text}" is not of the form name=value`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

export function toSettings(given: TypeOf<typeof OPTION_SETTINGS> | undefined, context: Context): OptionSetting[] {
  if (given === undefined) return [];
  if (isDict(given)) context.newIn('1.2.0', 'a dictionary of options');
  const pairs: ReadonlyMap<string, OptionValue> = 'get' in given ? given : new Map(given.map(splitAssignment));
  return [...pairs].map(([key, value]) => ({
    key,
    value,
    origin: { kind: 'project', text: `${key}=${formatOptionValue(value)}`, place: context.place },
  }));
}
