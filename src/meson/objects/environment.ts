/** `environment()`, and the `env:` keyword. */
import { delimiter } from 'node:path';
import type { EnvironmentChange } from '../../graph/environment.ts';
import { fail } from '../../host/diagnostics.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, type TypeOf, t } from '../interpreter/types.ts';
import type { MesonObject } from '../interpreter/values.ts';
import { splitAssignment } from '../options/keyword.ts';

export interface EnvironmentObject extends MesonObject {
  readonly type: 'environment';
  readonly changes: EnvironmentChange[];
  /** For each variable that it changes, whether it removes it. */
  readonly removes: Map<string, boolean>;
}

const ACTIONS = ['set', 'append', 'prepend'] as const;

const OBJECT = t.object<EnvironmentObject>('environment');
const VARIABLES = t.or(t.dict(t.list(t.str)), t.list(t.str));

/** An environment object, a dictionary, or `NAME=value` strings. */
export const ENVIRONMENT = t.or(OBJECT, VARIABLES);

/** How the values of a dictionary or of strings meet those that the variables already have. */
export const ENVIRONMENT_KEYWORDS = {
  method: kw(t.oneOf(...ACTIONS), { default: 'set', since: '0.62.0' }),
  separator: kw(t.str, { default: delimiter, since: '0.62.0' }),
} as const;

export function toEnvironment(
  given: TypeOf<typeof ENVIRONMENT> | undefined,
  action: (typeof ACTIONS)[number] = 'set',
  separator: string = delimiter,
): EnvironmentChange[] {
  if (given === undefined) return [];
  if ('changes' in given) return [...given.changes];
  const variables = 'get' in given ? given : new Map(given.map(splitAssignment).map(([name, text]) => [name, [text]]));
  return [...variables].map(([name, values]) => ({ action, name, values, separator }));
}

function environmentObject(changes: EnvironmentChange[]): EnvironmentObject {
  const removes = new Map(changes.map(({ name, action }) => [name, action === 'unset']));
  return { type: 'environment', changes, removes, copy: () => environmentObject([...changes]) };
}

function add({ changes, removes }: EnvironmentObject, change: EnvironmentChange): void {
  const unsets = change.action === 'unset';
  if (removes.get(change.name) === !unsets) {
    fail(`cannot ${change.action} ${change.name}: this environment has already ${unsets ? 'set' : 'unset'} it`);
  }
  changes.push(change);
  removes.set(change.name, unsets);
}

const SUMMARIES = {
  set: 'Sets a variable to the values, joined by the separator.',
  append: 'Adds values after those of a variable.',
  prepend: 'Adds values before those of a variable.',
};

export const environmentBuiltins: readonly Builtin[] = [
  defineFunction(
    'environment',
    {
      effect: 'none',
      summary: 'A list of changes to environment variables.',
      optional: { variables: VARIABLES },
      keywords: ENVIRONMENT_KEYWORDS,
      keepArrays: true,
    },
    ({ variables, method, separator }, context) => {
      if (variables) context.newIn('0.52.0', 'the argument of environment()');
      return environmentObject(toEnvironment(variables, method, separator));
    },
  ),
  ...ACTIONS.map((action) =>
    defineMethod(
      OBJECT,
      action,
      {
        effect: 'state',
        summary: SUMMARIES[action],
        positional: { name: t.str },
        rest: t.str,
        restAtLeast: 1,
        keywords: { separator: kw(t.str, { default: delimiter }) },
      },
      (self, { name, rest: values, separator }) => add(self, { action, name, values, separator }),
    ),
  ),
  defineMethod(
    OBJECT,
    'unset',
    { effect: 'state', since: '1.4.0', summary: 'Removes a variable.', positional: { name: t.str } },
    (self, { name }) => add(self, { action: 'unset', name }),
  ),
];
