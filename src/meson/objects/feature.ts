/** Feature options, and the `required:` keyword that takes them. */

import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { Refusal } from '../interpreter/refusals.ts';
import { kw, t } from '../interpreter/types.ts';
import type { MesonObject } from '../interpreter/values.ts';

export interface Feature extends MesonObject {
  readonly type: 'feature';
  readonly name: string;
  readonly state: 'enabled' | 'disabled' | 'auto';
}

export const FEATURE = t.object<Feature>('feature');

export const REQUIRED = kw(t.or(t.bool, FEATURE), { default: true });

interface Requiredness {
  readonly required: boolean;
  /** Nothing is to be looked for. */
  readonly disabled: boolean;
  /** The name of the option that decided. */
  readonly feature?: string;
}

export function requirednessOf(required: boolean | Feature, context: Context): Requiredness {
  if (typeof required === 'boolean') return { required, disabled: false };
  context.newIn('0.47.0', 'a feature option as required');
  return { required: required.state === 'enabled', disabled: required.state === 'disabled', feature: required.name };
}

/** The feature in a state that it must not have been set against. */
function force(self: Feature, state: 'enabled' | 'disabled', reason: string | undefined): Feature {
  if (self.state === 'auto' || self.state === state) return { ...self, state };
  throw new Refusal({
    message: `the feature ${self.name} cannot be ${self.state}${reason ? `: ${reason}` : ''}`,
    remedy: `To go on, set the option ${self.name} to ${state}.`,
  });
}

const question = (name: string, summary: string, answer: (self: Feature) => boolean, since = '0.47.0'): Builtin =>
  defineMethod(FEATURE, name, { effect: 'none', since, summary }, answer);

const CONDITIONAL = { effect: 'none', positional: { condition: t.bool } } as const;

const forcing = (name: string, since: string, when: boolean, state: 'enabled' | 'disabled'): Builtin =>
  defineMethod(
    FEATURE,
    name,
    {
      ...CONDITIONAL,
      since,
      summary: `The feature, ${state} if the condition is ${when}; an error if it was set the other way.`,
      keywords: { error_message: t.str },
    },
    (self, { condition, error_message }) => (condition === when ? force(self, state, error_message) : self),
  );

const settling = (name: string, since: string, state: 'enabled' | 'disabled'): Builtin =>
  defineMethod(
    FEATURE,
    name,
    { ...CONDITIONAL, since, summary: `The feature, ${state} if it is on auto and the condition holds.` },
    (self, { condition }) => (condition && self.state === 'auto' ? { ...self, state } : self),
  );

export const featureBuiltins: readonly Builtin[] = [
  question('enabled', 'Whether it is enabled.', ({ state }) => state === 'enabled'),
  question('disabled', 'Whether it is disabled.', ({ state }) => state === 'disabled'),
  question('auto', 'Whether it is on auto.', ({ state }) => state === 'auto'),
  question('allowed', 'Whether it is enabled or on auto.', ({ state }) => state !== 'disabled', '0.59.0'),
  forcing('require', '0.59.0', false, 'disabled'),
  forcing('disable_if', '1.1.0', true, 'disabled'),
  forcing('enable_if', '1.1.0', true, 'enabled'),
  settling('disable_auto_if', '0.59.0', 'disabled'),
  settling('enable_auto_if', '1.1.0', 'enabled'),
];
