/** Checks of what headers declare and libraries define. */
import { fail } from '../../host/diagnostics.ts';
import type { Answer, Check } from '../../probe/types.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod, type KeywordArguments } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { isCross } from '../machines/machines.ts';
import { decide, evidenceNotes, type Question, report, requiredSince } from './asking.ts';
import { COMPILER, type CompilerValue } from './compiler.ts';
import { checkFlags, FLAG_KEYWORDS, optionFlags } from './flags.ts';

export const PREFIXED_KEYWORDS = { ...FLAG_KEYWORDS, prefix: t.list(t.str) };
type Prefixed = KeywordArguments<typeof PREFIXED_KEYWORDS>;

const HEADER_KEYWORDS = { ...PREFIXED_KEYWORDS, required: requiredSince('0.50.0') };
const DECLARATION_KEYWORDS = { ...PREFIXED_KEYWORDS, required: requiredSince('1.3.0') };

function checkFields(context: Context, self: CompilerValue, args: Prefixed, links = false) {
  return { compiler: self.compiler, prefix: args.prefix.join('\n'), flags: checkFlags(context, self, args, links) };
}

export function headerQuestion(context: Context, self: CompilerValue, header: string, args: Prefixed): Question {
  return {
    title: `Header "${header}"`,
    check: { kind: 'header', header, ...checkFields(context, self, args) },
    refusal: `the header "${header}" was not found`,
  };
}

function membersQuestion(
  context: Context,
  self: CompilerValue,
  args: Prefixed & { readonly type: string },
  members: readonly string[],
): Question {
  const named = members.map((member) => `"${member}"`).join(', ');
  return {
    title: `Type "${args.type}" has ${named}`,
    check: { kind: 'members', type: args.type, members, ...checkFields(context, self, args) },
    refusal: `the type "${args.type}" has no usable member ${named}`,
  };
}

async function reportNumber(
  context: Context,
  title: string,
  asked: Promise<Answer>,
): Promise<Answer & { readonly number: number | bigint }> {
  const answer = await asked;
  const value = answer.number ?? -1;
  report(context, title, answer, String(value));
  return { ...answer, number: value };
}

const isForeign = ({ run }: Context, { machine }: CompilerValue): boolean => isCross(run) && machine === 'host';

/** A native build prints the number, so its check links too. */
function measuringFields(context: Context, self: CompilerValue, args: Prefixed) {
  const native = !isForeign(context, self);
  return { native, ...checkFields(context, self, args, native) };
}

async function readMacro(self: CompilerValue, args: Prefixed & { readonly name: string }, context: Context) {
  const answer = await context.probes.check({ kind: 'define', name: args.name, ...checkFields(context, self, args) });
  if (!answer.ok) {
    fail(`the macro "${args.name}" cannot be read: its prefix does not preprocess`, { notes: evidenceNotes(answer) });
  }
  report(context, `Macro "${args.name}"`, answer, answer.text, { kind: 'macro', name: args.name });
  return answer.text;
}

export const declarationChecks: readonly Builtin[] = [
  defineMethod(
    COMPILER,
    'has_header',
    { summary: 'Whether a header exists.', effect: 'probe', positional: { header: t.str }, keywords: HEADER_KEYWORDS },
    (self, args, context) => decide(context, headerQuestion(context, self, args.header, args), args.required),
  ),
  defineMethod(
    COMPILER,
    'check_header',
    {
      summary: 'Whether a header exists and compiles.',
      effect: 'probe',
      since: '0.47.0',
      positional: { header: t.str },
      keywords: HEADER_KEYWORDS,
    },
    (self, { header, ...args }, context) => {
      const question: Question = {
        title: `Header "${header}" is usable`,
        check: { kind: 'usable-header', header, ...checkFields(context, self, args) },
        refusal: `the header "${header}" is not usable`,
      };
      return decide(context, question, args.required);
    },
  ),
  defineMethod(
    COMPILER,
    'has_header_symbol',
    {
      summary: 'Whether a header declares a function, variable, type or macro.',
      effect: 'probe',
      positional: { header: t.str, symbol: t.str },
      keywords: HEADER_KEYWORDS,
    },
    (self, { header, symbol, ...args }, context) => {
      const question: Question = {
        title: `Header "${header}" has "${symbol}"`,
        check: { kind: 'header-symbol', header, symbol, ...checkFields(context, self, args) },
        refusal: `the symbol "${symbol}" was not found in the header "${header}"`,
      };
      return decide(context, question, args.required);
    },
  ),
  defineMethod(
    COMPILER,
    'has_function',
    {
      summary: 'Whether a program that uses a function links.',
      effect: 'probe',
      positional: { name: t.str },
      keywords: DECLARATION_KEYWORDS,
    },
    (self, { name, ...args }, context) => {
      const check: Check = { kind: 'function', name, ...checkFields(context, self, args, true) };
      const refusal = `the function "${name}" is not usable`;
      return decide(context, { title: `Function "${name}"`, check, refusal }, args.required);
    },
  ),
  defineMethod(
    COMPILER,
    'has_type',
    { summary: 'Whether a type exists.', effect: 'probe', positional: { type: t.str }, keywords: DECLARATION_KEYWORDS },
    (self, { type, ...args }, context) => {
      const check: Check = { kind: 'type', type, ...checkFields(context, self, args) };
      const refusal = `the type "${type}" is not usable`;
      return decide(context, { title: `Type "${type}"`, check, refusal }, args.required);
    },
  ),
  defineMethod(
    COMPILER,
    'has_member',
    {
      summary: 'Whether a type has a member.',
      effect: 'probe',
      positional: { type: t.str, member: t.str },
      keywords: DECLARATION_KEYWORDS,
    },
    (self, args, context) => decide(context, membersQuestion(context, self, args, [args.member]), args.required),
  ),
  defineMethod(
    COMPILER,
    'has_members',
    {
      summary: 'Whether a type has all of these members.',
      effect: 'probe',
      positional: { type: t.str },
      rest: t.str,
      restAtLeast: 1,
      keywords: DECLARATION_KEYWORDS,
    },
    (self, args, context) => decide(context, membersQuestion(context, self, args, args.rest), args.required),
  ),
  defineMethod(
    COMPILER,
    'sizeof',
    {
      summary: 'The size of a type in bytes, or -1 if there is no such type.',
      effect: 'probe',
      positional: { type: t.str },
      keywords: PREFIXED_KEYWORDS,
    },
    async (self, { type, ...args }, context) => {
      const check: Check = { kind: 'sizeof', type, ...measuringFields(context, self, args) };
      return (await reportNumber(context, `Size of "${type}"`, context.probes.check(check))).number;
    },
  ),
  defineMethod(
    COMPILER,
    'alignment',
    {
      summary: 'The alignment of a type in bytes.',
      effect: 'probe',
      positional: { type: t.str },
      keywords: { args: FLAG_KEYWORDS.args, dependencies: FLAG_KEYWORDS.dependencies, prefix: t.list(t.str) },
    },
    async (self, { type, ...args }, context) => {
      const fields = measuringFields(context, self, { ...args, include_directories: [], no_builtin_args: true });
      const answer = await reportNumber(
        context,
        `Alignment of "${type}"`,
        context.probes.check({ kind: 'alignment', type, ...fields }),
      );
      if (!answer.ok) fail(`the alignment of "${type}" cannot be found`, { notes: evidenceNotes(answer) });
      return answer.number;
    },
  ),
  defineMethod(
    COMPILER,
    'compute_int',
    {
      summary:
        'The value of an integer expression, or -1 if it does not compile. In a cross build it must equal `guess` or lie between `low` and `high`.',
      effect: 'probe',
      since: '0.40.0',
      positional: { expression: t.str },
      keywords: { ...PREFIXED_KEYWORDS, low: t.wideInt, high: t.wideInt, guess: t.wideInt },
    },
    async (self, { expression, low, high, guess, ...args }, context) => {
      const { number: value, guessed } = await reportNumber(
        context,
        `Value of "${expression}"`,
        context.probes.check({ kind: 'compute-int', expression, ...measuringFields(context, self, args) }),
      );
      const bounded = isForeign(context, self) && low !== undefined && high !== undefined;
      if (bounded && !guessed && value !== guess && (value < low || value > high)) {
        fail(`"${expression}" is ${value}, which is outside the given range from ${low} to ${high}`);
      }
      return value;
    },
  ),
  defineMethod(
    COMPILER,
    'get_define',
    {
      summary: 'What a macro expands to; empty if it is not defined.',
      effect: 'probe',
      since: '0.40.0',
      positional: { name: t.str },
      keywords: PREFIXED_KEYWORDS,
    },
    async (self, args, context) => (await readMacro(self, args, context)) ?? '',
  ),
  defineMethod(
    COMPILER,
    'has_define',
    {
      summary: 'Whether a macro is defined.',
      effect: 'probe',
      since: '1.3.0',
      positional: { name: t.str },
      keywords: PREFIXED_KEYWORDS,
    },
    async (self, args, context) => (await readMacro(self, args, context)) !== undefined,
  ),
  defineMethod(
    COMPILER,
    'symbols_have_underscore_prefix',
    { summary: 'Whether the symbol of a C name starts with an underscore.', effect: 'probe' },
    (self, _args, context) => {
      const check: Check = { kind: 'underscore-prefix', compiler: self.compiler, flags: optionFlags(context, self) };
      return decide(context, { title: 'Symbols start with an underscore', check, refusal: '' });
    },
  ),
];
