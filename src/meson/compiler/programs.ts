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
import { decide, refuse, reportLookup, requiredSince } from './asking.ts';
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

/** A program without a name goes by what it feeds, and by its place. */
function purposeOf(context: Context): string {
  const { place, run } = context;
  const where = `${place.file.replace(`${run.request.sourceDir}/`, '')}:${place.line}`;
  const fed = context.feeds();
  return fed ? `for ${fed} (${where})` : `at ${where}`;
}

/** What progress, the log and `verify` call the program. */
function nameOf(context: Context, args: Given): string {
  return labelOf(args) ? subject(args) : `Test program ${purposeOf(context)}`;
}

function ask(context: Context, compiler: CompilerValue, args: Given, kind: 'compiles' | 'links') {
  const title = `${nameOf(context, args)} ${kind}`;
  const check: Check = { kind, title, ...planned(context, compiler, args, kind === 'links') };
  const refusal = `${subject(args)} does not ${kind === 'links' ? 'link' : 'compile'}`;
  return decide(context, { title, label: labelOf(args), check, refusal }, args.required);
}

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
  const title = `${nameOf(context, args)} runs`;
  const check: Check = { kind: 'runs', title, wrapper, ...planned(context, self, args, true) };
  const answer = await context.probes.check(check);
  const trial: Trial = answer.ok && answer.run ? { type: 'trial', compiled: true, ...answer.run } : NOT_COMPILED;
  const failure = trial.compiled ? `exits with ${trial.status}` : 'does not compile';
  const evidence = { ...answer, ok: trial.status === 0, output: trial.compiled ? trial.stderr : answer.output };
  reportLookup(context, title, evidence, {
    kind: 'run',
    name: labelOf(args),
    found: trial.status === 0,
    value: trial.compiled ? String(trial.status) : undefined,
  });
  if (required && trial.status !== 0) {
    refuse({ title, check, refusal: `${subject(args)} could not be run: it ${failure}` }, evidence);
  }
  return trial;
}

export const programChecks: readonly Builtin[] = [
  defineMethod(COMPILER, 'compiles', { ...SIGNATURE, summary: 'Whether code compiles.' }, (self, args, context) =>
    ask(context, self, args, 'compiles'),
  ),
  defineMethod(COMPILER, 'links', { ...SIGNATURE, summary: 'Whether a program links.' }, (self, args, context) =>
    ask(context, compilerOfFile(context, self, args), args, 'links'),
  ),
  defineMethod(COMPILER, 'run', { ...SIGNATURE, summary: 'Builds a program and runs it.' }, tryRunning),
  defineMethod(TRIAL, 'compiled', { summary: 'Whether the program was built.', effect: 'none' }, (it) => it.compiled),
  defineMethod(TRIAL, 'returncode', { summary: 'Its exit status.', effect: 'none' }, (it) => it.status),
  defineMethod(TRIAL, 'stdout', { summary: 'What it wrote to standard output.', effect: 'none' }, (it) => it.stdout),
  defineMethod(TRIAL, 'stderr', { summary: 'What it wrote to standard error.', effect: 'none' }, (it) => it.stderr),
];
