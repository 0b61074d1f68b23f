import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import type { Value } from '../interpreter/values.ts';
import { optionsOf } from '../options/of-run.ts';
import type { OptionValue } from '../options/types.ts';
import { formatOptionValue, parseOptionKey } from '../options/values.ts';

function read(context: Context, written: string): { readonly value: OptionValue; readonly isFeature: boolean } {
  const options = optionsOf(context.run);
  const { subproject } = context.project;
  const { name, machine } = parseOptionKey(written);
  const option =
    options.describe(name, { subproject, machine }) ??
    fail(`${subproject ? `the subproject ${subproject} has` : 'there is'} no option "${written}"`, {
      remedy: didYouMean(name, options.names(subproject)),
    });
  const { key, value, declaration } = option;
  context.because('option', key, formatOptionValue(value));
  return { value, isFeature: declaration.type === 'feature' };
}

function getOption(name: string, context: Context): Value {
  if (name.includes(':')) {
    fail(`"${name}" has a colon: a project cannot read the options of another`, {
      remedy: 'Have the subproject keep the value in a variable, and use get_variable().',
    });
  }
  const { value, isFeature } = read(context, name);
  if (isFeature) {
    const state = value === 'auto' ? read(context, 'auto_features').value : value;
    return { type: 'feature', name, state } as Value;
  }
  return name === 'b_sanitize' && typeof value === 'object' ? value.toSorted().join(',') || 'none' : value;
}

export const optionBuiltins: readonly Builtin[] = [
  defineFunction(
    'get_option',
    {
      effect: 'none',
      summary: "The value of a built-in option, or of one of the project's own.",
      positional: { name: t.str },
    },
    ({ name }, context) => getOption(name, context),
  ),
];
