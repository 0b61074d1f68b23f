/** Checks of what the compiler and linker accept: flags and function attributes. */

import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import { functionAttributes } from '../../probe/attributes.ts';
import { LANGUAGE_NAMES } from '../../probe/languages.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { decide, decideAll, type Question, refuse, requiredSince } from './asking.ts';
import { COMPILER, type CompilerValue } from './compiler.ts';
import { optionFlags } from './flags.ts';

type Tool = 'compiler' | 'linker';

const keywords = { required: requiredSince('1.3.0') };

function flagQuestion(context: Context, self: CompilerValue, tool: Tool, tested: readonly string[]): Question {
  const { compiler } = self;
  const kind = tool === 'compiler' ? 'flag' : 'link-flag';
  return {
    title: `The ${LANGUAGE_NAMES[compiler.language].title} ${tool} accepts ${tested.join(' ')}`,
    check: { kind, compiler, tested, flags: optionFlags(context, self) },
    refusal: `the ${compiler.language} ${tool} does not support "${tested.join(' ')}"`,
  };
}

function attributeQuestion(context: Context, self: CompilerValue, name: string): Question {
  if (!functionAttributes.includes(name)) {
    fail(`"${name}" is not a function attribute that can be checked`, { remedy: didYouMean(name, functionAttributes) });
  }
  return {
    title: `Function attribute "${name}"`,
    check: { kind: 'function-attribute', compiler: self.compiler, name, flags: optionFlags(context, self) },
    refusal: `the ${self.compiler.language} compiler does not support the function attribute "${name}"`,
  };
}

async function supported(
  context: Context,
  items: readonly string[],
  ask: (item: string) => Question,
  checked: 'off' | 'warn' | 'require' = 'off',
): Promise<string[]> {
  const answers = await decideAll(context, items.map(ask));
  return items.filter((item, index) => {
    const answer = answers[index];
    if (!answer || answer.ok) return true;
    if (checked === 'require') refuse(ask(item), answer);
    if (checked === 'warn') context.warn(ask(item).refusal);
    return false;
  });
}

function flagMethods(tool: Tool): Builtin[] {
  const noun = tool === 'compiler' ? 'argument' : 'link_argument';
  const since = (own?: string) => (tool === 'linker' ? { since: '0.46.0' } : own ? { since: own } : {});
  return [
    defineMethod(
      COMPILER,
      `has_${noun}`,
      {
        summary: `Whether the ${tool} accepts a flag.`,
        effect: 'probe',
        ...since(),
        positional: { flag: t.str },
        keywords,
      },
      (self, { flag, required }, context) => decide(context, flagQuestion(context, self, tool, [flag]), required),
    ),
    defineMethod(
      COMPILER,
      `has_multi_${noun}s`,
      {
        summary: `Whether the ${tool} accepts these flags together.`,
        effect: 'probe',
        ...since('0.37.0'),
        rest: t.str,
        keywords,
      },
      (self, { rest, required }, context) => decide(context, flagQuestion(context, self, tool, rest), required),
    ),
    defineMethod(
      COMPILER,
      `first_supported_${noun}`,
      {
        summary: `An array of the first of these flags that the ${tool} accepts, or an empty one.`,
        effect: 'probe',
        ...since('0.43.0'),
        rest: t.str,
      },
      async (self, { rest }, context) =>
        (await supported(context, rest, (flag) => flagQuestion(context, self, tool, [flag]))).slice(0, 1),
    ),
  ];
}

export const supportChecks: readonly Builtin[] = [
  ...flagMethods('compiler'),
  ...flagMethods('linker'),
  defineMethod(
    COMPILER,
    'get_supported_arguments',
    {
      summary: 'Those of these flags that the compiler accepts.',
      effect: 'probe',
      since: '0.43.0',
      rest: t.str,
      keywords: { checked: kw(t.oneOf('off', 'warn', 'require'), { default: 'off', since: '0.59.0' }) },
    },
    (self, { rest, checked }, context) =>
      supported(context, rest, (flag) => flagQuestion(context, self, 'compiler', [flag]), checked),
  ),
  defineMethod(
    COMPILER,
    'get_supported_link_arguments',
    { summary: 'Those of these flags that the linker accepts.', effect: 'probe', since: '0.46.0', rest: t.str },
    (self, { rest }, context) => supported(context, rest, (flag) => flagQuestion(context, self, 'linker', [flag])),
  ),
  defineMethod(
    COMPILER,
    'has_function_attribute',
    {
      summary: 'Whether the compiler knows a GNU attribute.',
      effect: 'probe',
      since: '0.48.0',
      positional: { name: t.str },
      keywords,
    },
    (self, { name, required }, context) => decide(context, attributeQuestion(context, self, name), required),
  ),
  defineMethod(
    COMPILER,
    'get_supported_function_attributes',
    {
      summary: 'Those of these GNU attributes that the compiler knows.',
      effect: 'probe',
      since: '0.48.0',
      rest: t.str,
    },
    (self, { rest }, context) => supported(context, rest, (name) => attributeQuestion(context, self, name)),
  ),
];
