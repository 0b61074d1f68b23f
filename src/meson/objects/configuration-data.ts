import type { CauseId } from '../../graph/causes.ts';
import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { type Type, type TypeOf, t } from '../interpreter/types.ts';
import type { Dict, MesonObject } from '../interpreter/values.ts';

export const CONFIGURATION_VALUE = t.or(t.str, t.wideInt, t.bool);
export type ConfigurationValue = TypeOf<typeof CONFIGURATION_VALUE>;

export interface ConfigurationEntry {
  readonly value: ConfigurationValue;
  readonly description?: string | undefined;
  /** The call that set it. */
  readonly cause?: CauseId | undefined;
}

export interface ConfigurationData extends MesonObject {
  readonly type: 'configuration_data';
  readonly entries: Map<string, ConfigurationEntry>;
  /** Once a file has been written from it, it takes no more values. */
  used: boolean;
}

export const CONFIGURATION_DATA = t.object<ConfigurationData>('configuration_data');

function configurationData(entries: Map<string, ConfigurationEntry>, used: boolean): ConfigurationData {
  const self: ConfigurationData = {
    type: 'configuration_data',
    entries,
    used,
    copy: () => configurationData(new Map(entries), self.used),
  };
  return self;
}

export function fromDictionary(values: Dict<ConfigurationValue>, context: Context): ConfigurationData {
  const cause = context.cause();
  return configurationData(new Map([...values].map(([name, value]) => [name, { value, cause }])), false);
}

function setter<T>(name: string, summary: string, type: Type<T>, convert: (value: T) => ConfigurationValue): Builtin {
  return defineMethod(
    CONFIGURATION_DATA,
    name,
    { effect: 'state', summary, positional: { name: t.str, value: type }, keywords: { description: t.str } },
    (self, { name: key, value, description }, context) => {
      if (self.used) {
        fail(`cannot set ${key}: this configuration data has been used by configure_file()`, {
          remedy: 'Set every value first, or use merge_from() to fill a new object.',
        });
      }
      self.entries.set(key, { value: convert(value as T), description, cause: context.cause() });
    },
  );
}

function lookUp(self: ConfigurationData, name: string, context: Context): ConfigurationValue | undefined {
  const entry = self.entries.get(name);
  context.dependsOn(entry?.cause);
  return entry?.value;
}

function getter(method: string, since: string, summary: string, convert: (text: string) => string): Builtin {
  return defineMethod(
    CONFIGURATION_DATA,
    method,
    { effect: 'none', since, summary, positional: { name: t.str }, optional: { fallback: CONFIGURATION_VALUE } },
    (self, { name, fallback }, context) => {
      const value =
        lookUp(self, name, context) ??
        fallback ??
        fail(`the configuration data has no entry ${name}`, { remedy: didYouMean(name, self.entries.keys()) });
      return typeof value === 'string' ? convert(value) : value;
    },
  );
}

export const configurationDataBuiltins: readonly Builtin[] = [
  defineFunction(
    'configuration_data',
    {
      effect: 'none',
      summary: 'A table of values for `configure_file()`.',
      optional: { values: t.dict(CONFIGURATION_VALUE) },
    },
    ({ values }, context) => {
      if (values) context.newIn('0.49.0', 'the argument of configuration_data()');
      return fromDictionary(values ?? new Map(), context);
    },
  ),
  setter('set', 'Sets an entry.', CONFIGURATION_VALUE, (value) => value),
  setter(
    'set_quoted',
    'Sets an entry to a C string.',
    t.str,
    (text) => `"${text.replaceAll('"', '\\"').replaceAll('\n', '\\n')}"`,
  ),
  setter('set10', 'Sets an entry to 1 or 0.', t.or(t.bool, t.wideInt), (value) =>
    typeof value === 'boolean' ? Number(value) : value,
  ),
  getter('get', '0.38.0', 'The value of an entry.', (text) => text),
  getter('get_unquoted', '0.44.0', 'The value of an entry, without the quotes around it.', (text) =>
    text.replace(/^"(.*)"$/s, '$1'),
  ),
  defineMethod(
    CONFIGURATION_DATA,
    'has',
    { effect: 'none', summary: 'Whether there is such an entry.', positional: { name: CONFIGURATION_VALUE } },
    (self, { name }, context) => typeof name === 'string' && lookUp(self, name, context) !== undefined,
  ),
  defineMethod(
    CONFIGURATION_DATA,
    'keys',
    { effect: 'none', since: '0.57.0', summary: 'The names of the entries, sorted.' },
    (self) => [...self.entries.keys()].sort(),
  ),
  defineMethod(
    CONFIGURATION_DATA,
    'merge_from',
    {
      effect: 'state',
      since: '0.42.0',
      summary: 'Takes over the entries of another.',
      positional: { other: CONFIGURATION_DATA },
    },
    (self, { other }) => {
      for (const [name, entry] of other.entries) self.entries.set(name, entry);
    },
  ),
];
