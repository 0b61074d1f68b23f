/** Checks with a program of the project's own: does it compile, link, run? */

import type { File } from '../../graph/files.ts';
import { fileKind, LANGUAGES, languageOf } from '../../graph/suffixes.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Check, RunResult, Source } from '../../probe/types.ts';
import { NAMED_FILE, pathOf } from '../functions/files.ts';
import type { Context } from '../interpreter/context.ts';
import { type Arguments, type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { compilersOf } from '../machines/compilers.ts';
import { exeWrapper, runsHere } from '../machines/machines.ts';
import { requirednessOf } from '../objects/feature.ts';
import { decide, evidenceNotes, reportLookup, requiredSince } from './asking.ts';
import { COMPILER, type CompilerValue } from './compiler.ts';
import { checkFlags, FLAG_KEYWORDS } from './flags.ts';

const SIGNATURE = {
  effect: 'probe',
  positional: { code: NAMED_FILE },
  keywords: {
    ...FLAG_KEYWORDS,
    name: kw(t.str, { default: '' }),
    werror: kw(t.bool, { default: false, since: '1.3.0' }),
    required: requiredSince('1.5.0'),
  },
} as const;
type Given = Arguments<typeof SIGNATURE>;

interface Trial extends RunResult {
  readonly type: 'trial';
  readonly compiled: boolean;
}

const TRIAL = t.object<Trial>('trial');
const SKIPPED: Trial = { type: 'trial', compiled: true, status: 0, stdout: '', stderr: '' };
const NOT_COMPILED: Trial = { type: 'trial', compiled: false, status: 999, stdout: 'UNDEFINED', stderr: 'UNDEFINED' };

function sourceOf(context: Context, code: string | File): Source {
  if (typeof code === 'string') return code;
  const file = pathOf(context.run, code);
  if (!context.guessing && !code.built) context.run.session.inputs.register(file);
  return { file };
}

function planned(context: Context, self: CompilerValue, args: Given, links: boolean) {
  const given = args.werror ? { ...args, args: ['-Werror', ...args.args] } : args;
  return {
    compiler: self.compiler,
    source: sourceOf(context, args.code),
    flags: checkFlags(context, self, given, links),
  };
}

const labelOf = ({ name, code }: Given): string => name || (typeof code === 'string' ? '' : code.path);

function subject(args: Given): string {
  const label = labelOf(args);
  return label ? `"${label}"` : 'the test program';
}

const title = (args: Given, verb: string): string => `${subject(args).replace(/^the t/, 'T')} ${verb}`;

/** A C++ compiler can be asked whether it links a C file, which must still be compiled as C. */
function compilerOfFile(context: Context, self: CompilerValue, { code }: Given): CompilerValue {
  const language =
    typeof code !== 'string' && fileKind(code.path) === 'source' ? languageOf(code.path, LANGUAGES) : undefined;
  return { ...self, compiler: (language && compilersOf(context.run, self.machine)[language]) ?? self.compiler };
}

async function tryRunning(self: CompilerValue, args: Given, context: Context): Promise<Trial> {
  const { required, disabled } = requirednessOf(args.required, context);
  if (disabled) return SKIPPED;
  const native = runsHere(context.run, self.machine);
  const wrapper = native ? undefined : exeWrapper(context.run);
  if (!native && !wrapper) {
    fail('a test program cannot be run in this cross build', {
      remedy: 'Name an exe_wrapper in the cross file, or ask meson.can_run_host_binaries() first.',
    });
  }
  const answer = await context.probes.check({ kind: 'runs', wrapper, ...planned(context, self, args, true) });
  const trial: Trial = answer.ok && answer.run ? { type: 'trial', compiled: true, ...answer.run } : NOT_COMPILED;
  const failure = trial.compiled ? `exits with ${trial.status}` : 'does not compile';
  reportLookup(context, title(args, 'runs'), answer, {
    kind: 'run',
    name: labelOf(args),
    found: trial.status === 0,
    value: trial.compiled ? String(trial.status) : undefined,
  });
  if (required && trial.status !== 0) {
    const output = trial.compiled ? trial.stderr : answer.output;
    fail(`${subject(args)} could not be run: it ${failure}`, { notes: evidenceNotes({ ...answer, output }) });
  }
  return trial;
}

export const programChecks: readonly Builtin[] = [
  defineMethod(COMPILER, 'compiles', { ...SIGNATURE, summary: 'Whether code compiles.' }, (self, args, context) => {
    const check: Check = { kind: 'compiles', ...planned(context, self, args, false) };
    const refusal = `${subject(args)} does not compile`;
    return decide(context, { title: title(args, 'compiles'), label: labelOf(args), check, refusal }, args.required);
  }),
  defineMethod(COMPILER, 'links', { ...SIGNATURE, summary: 'Whether a program links.' }, (self, args, context) => {
    const check: Check = { kind: 'links', ...planned(context, compilerOfFile(context, self, args), args, true) };
    const refusal = `${subject(args)} does not link`;
    return decide(context, { title: title(args, 'links'), label: labelOf(args), check, refusal }, args.required);
  }),
  defineMethod(COMPILER, 'run', { ...SIGNATURE, summary: 'Builds a program and runs it.' }, tryRunning),
  defineMethod(TRIAL, 'compiled', { summary: 'Whether the program was built.', effect: 'none' }, (it) => it.compiled),
  defineMethod(TRIAL, 'returncode', { summary: 'Its exit status.', effect: 'none' }, (it) => it.status),
  defineMethod(TRIAL, 'stdout', { summary: 'What it wrote to standard output.', effect: 'none' }, (it) => it.stdout),
  defineMethod(TRIAL, 'stderr', { summary: 'What it wrote to standard error.', effect: 'none' }, (it) => it.stderr),
];
