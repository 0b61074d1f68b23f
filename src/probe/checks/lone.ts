/** Each check by its own run, which defines its answer. */
import { readBytes } from '../../host/files.ts';
import { joinBases } from '../cache/cache.ts';
import type { Ticket } from '../scheduler.ts';
import type { Check, RunResult } from '../types.ts';
import { type Linked, linkProgram } from './joint-link.ts';
import { absenceOf, describeUndefined, flagComplaint, foreignFlagWarnings, gist } from './messages.ts';
import { type Measurement, numberParts, printedNumbers, searchNumber } from './numbers.ts';
import type { Job } from './plan.ts';
import * as programs from './programs.ts';
import type { Outcome } from './runner.ts';
import { runHarmlessProgram, runProgram } from './test-programs.ts';
import type { Tools, Verdict } from './verdict.ts';

/** Every run would parse a larger output with the cache's file. */
const LARGEST_KEPT_OUTPUT = 64 * 1024;

function linkVerdict(linked: Linked, shorten = (text: string) => text): Verdict {
  const { ok, messages, undefinedSymbols, failure, basis } = linked;
  if (ok) return { value: { ok, output: '' }, basis };
  const output = undefinedSymbols.length > 0 ? describeUndefined(undefinedSymbols) : shorten(messages);
  return { value: { ok, output, ...(failure && { failure }) }, basis };
}

const failedRun = (run: RunResult): Verdict => ({
  value: { ok: false, output: run.stderr.trim() || `the program ended with status ${run.status}`, run },
  basis: undefined,
});

async function startEmptyProgram(built: Outcome, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict> {
  const { value: run, basis } = await runHarmlessProgram(built.path, job, tools, ticket);
  if (run.status !== 0) return failedRun(run);
  return { value: { ok: true, output: built.messages, run }, basis: joinBases(built.basis, basis) };
}

async function measure(check: Measurement, built: Outcome, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict> {
  if (check.native) {
    const run = await runProgram([built.path], job, tools, ticket);
    const number = run.status === 0 ? printedNumbers(run.stdout).at(-1) : undefined;
    if (number === undefined) return failedRun(run);
    return { value: { ok: true, output: '', digits: String(number) }, basis: undefined };
  }
  let { basis } = built;
  const number = await searchNumber(numberParts(check), async (source) => {
    const step = await tools.runner.compile({ ...job, source }, tools.toolchain, ticket);
    basis = joinBases(basis, step.basis);
    return step.ok;
  });
  return { value: { ok: true, output: '', digits: String(number) }, basis };
}

/** Only the link of a program may be shared, if `tools` has a linker. */
export async function runAlone(check: Check, job: Job, tools: Tools, ticket: Ticket): Promise<Verdict> {
  if (check.kind === 'function') return linkVerdict(await linkProgram(job, tools, ticket), gist);
  if (check.kind === 'links' || (check.kind === 'verbatim' && check.mode === 'link' && !check.wantOutput)) {
    return linkVerdict(await linkProgram(job, tools, ticket));
  }
  const { runner, toolchain } = tools;
  const mayBeWanted = check.kind === 'verbatim' && check.mode === 'compile';
  const built = await (mayBeWanted
    ? runner.compileOnce(job, toolchain, ticket)
    : runner.compile(job, toolchain, ticket));
  const { ok, messages, stdout, path, failure, basis } = built;
  const verdict = (value: Partial<Verdict['value']>): Verdict => ({
    value: { ok, output: ok ? '' : gist(messages), ...(failure && { failure }), ...value },
    basis,
  });
  switch (check.kind) {
    case 'flag': {
      const [foreign] = foreignFlagWarnings(job.compiler.language, messages);
      return verdict({ ok: ok && !foreign, output: ok && !foreign ? '' : flagComplaint(foreign ?? messages) });
    }
    case 'library':
      return verdict({ output: ok ? '' : (absenceOf(check.library, messages) ?? messages) });
    case 'link-flag':
      return verdict({ output: ok ? '' : messages });
    case 'header':
      return verdict(messages.includes(': no such header"') ? { output: `${check.header}: no such header` } : {});
    case 'define':
      return verdict({ text: programs.expansionIn(stdout) });
    case 'underscore-prefix':
      return verdict({ ok: programs.expansionIn(stdout) === '_' });
    case 'sizeof':
    case 'alignment':
    case 'compute-int':
      return ok ? measure(check, built, job, tools, ticket) : verdict({});
    case 'sanity':
      if (ok && check.run && !check.compileOnly) return startEmptyProgram(built, job, tools, ticket);
      return verdict({ output: messages });
    case 'runs':
    case 'verbatim': {
      if (ok && (check.kind === 'runs' || check.mode === 'run')) {
        const run = await runProgram([...('wrapper' in check ? (check.wrapper ?? []) : []), path], job, tools, ticket);
        return { value: { ok, output: messages, run }, basis: undefined };
      }
      if (job.mode === 'preprocess') return verdict({ output: messages, text: stdout });
      const wanted = ok && check.kind === 'verbatim' && check.wantOutput;
      const text = wanted ? (readBytes(path)?.toString('latin1') ?? '') : undefined;
      const whole = verdict({ output: messages, text });
      return (text?.length ?? 0) > LARGEST_KEPT_OUTPUT ? { ...whole, basis: undefined } : whole;
    }
    case 'compiles':
      return verdict({ output: messages });
    default:
      return verdict({});
  }
}

/** A name that is no function may be a built-in, and in C++ one that is no value may be a class or template. */
export async function trySecondForm(
  check: Check,
  job: Job,
  first: Verdict,
  tools: Tools,
  ticket: Ticket,
): Promise<Verdict> {
  const refusal = { ok: false, output: first.value.output };
  let second: Pick<Outcome, 'ok' | 'basis'>;
  if (check.kind === 'function') {
    if (first.value.notBuiltIn) return { value: refusal, basis: first.basis };
    second = await linkProgram(
      { ...job, source: programs.builtinProgram(check.prefix ?? '', check.name) },
      tools,
      ticket,
    );
  } else if (check.kind === 'header-symbol' && job.compiler.language === 'cpp') {
    const use = `using ${check.symbol};`;
    const source = programs.lines(check.prefix ?? '', programs.include(check.header), use) + programs.EMPTY_MAIN;
    second = await tools.runner.compile({ ...job, source }, tools.toolchain, ticket);
  } else return first;
  return { value: second.ok ? { ok: true, output: '' } : refusal, basis: joinBases(first.basis, second.basis) };
}
