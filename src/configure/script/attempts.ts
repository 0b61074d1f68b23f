/** Runs a script as far as Meson. A flag that tsconfigure takes on every tree is left out if the script refuses it. */
import { LIBRARIES } from '../../../build-defs/packages.ts';
import { olderSpelling } from '../../../build-defs/script.ts';
import { Causes } from '../../graph/causes.ts';
import { type Diagnostic, DiagnosticError, type Requirement, UsageError } from '../../host/diagnostics.ts';
import type { ProgramCall } from '../../shell/types.ts';
import { flagsOfScope, spellingsOf } from '../flags/flag-table.ts';
import { refuseFlag } from '../flags/vocabulary.ts';
import type { Tools } from '../toolchain/tools.ts';
import type { ScriptArgument } from './arguments.ts';
import { compilerFault, nameFault } from './diagnosis.ts';
import { type Failure, readFailure } from './failure.ts';
import { flagsOf } from './flags.ts';
import { Runner, type Setting } from './runner.ts';
import { saveLog } from './saving.ts';

export interface Reached {
  readonly runner: Runner;
  /** The script's `meson setup`. */
  readonly call: ProgramCall;
  /** What the script has found missing. It was run on past that, so that Meson can add what it misses. */
  readonly faults: readonly Diagnostic[];
}

export interface Request extends Setting {
  readonly tools: Tools;
  /** Flags of the config file's checks, which a script need not know. */
  readonly declaredFlags: readonly string[];
}

const MOST_ERRORS = 40;

/** The arguments for another try, if one of them may be why this one failed, and can be done without. */
function argumentsToRetry(
  request: Request,
  args: readonly ScriptArgument[],
  { unknown }: Failure,
): ScriptArgument[] | undefined {
  const { tree, session } = request.context;
  const without = (test: (argument: ScriptArgument) => boolean): ScriptArgument[] =>
    args.filter((argument) => !test(argument));
  if (!unknown) {
    // To some scripts, `--meson=internal` names a program.
    const isMeson = ({ spec }: ScriptArgument): boolean => spec?.name === '--meson';
    return args.some(isMeson) ? without(isMeson) : undefined;
  }
  const { word, typed, spec } = unknown;
  if (spec?.name === '-D') return without((argument) => argument.spec === spec);
  if (typed !== undefined && (!spec || spec.byScript) && !request.declaredFlags.includes(typed)) return undefined;
  const older = olderSpelling(word, tree.has('.git'));
  if (older) return args.map((argument) => (argument.word === word ? { ...argument, word: older } : argument));
  if (spec?.needsScript) session.reporter.warning({ message: `${typed} has no effect on this tree` });
  return without((argument) => argument.word === word);
}

async function refuseUnknown({ context, sources, declaredFlags }: Request, word: string): Promise<never> {
  const { tree, session } = context;
  const own = flagsOfScope('run', 'project', 'emulator').filter(({ byScript }) => !byScript);
  const { inspectTree } = await import('../flags/inspection.ts');
  const { script } = await inspectTree(tree.sourceDir, session.env);
  const known = [...own.flatMap(spellingsOf), ...flagsOf(sources.all()), ...declaredFlags];
  return refuseFlag(word, tree, known, script?.help ?? []);
}

/** In a stand-in's words, where one of them has more to say than the script. */
function diagnosticOf({ commands }: Request, { diagnostic, lookups }: Failure): Diagnostic {
  const known = lookups.map((cause) => commands.tools.diagnoses.get(cause)).find(Boolean);
  if (!known) return diagnostic;
  const said = {
    message: `configure says: ${diagnostic.message}`,
    ...(diagnostic.place && { place: diagnostic.place }),
  };
  return { ...known, notes: [...(known.notes ?? []), said] };
}

/** A header is also missing if its library is, or the pkg-config that would have said where it is. */
function followsFrom(need: Requirement, known: Requirement): boolean {
  if (need.name === known.name) return true;
  if (known.kind === 'program' && /pkg-?conf/.test(known.name)) return need.kind !== 'program';
  return LIBRARIES.some(([names]) => [need, known].every(({ name }) => names.split(' ').includes(name)));
}

/** Runs on past an error for want of something, to name all that is missing. */
async function findOtherNeeds(request: Request, runner: Runner, first: Diagnostic): Promise<Reached> {
  const faults = [first];
  for (let errors = 0; errors < MOST_ERRORS; errors++) {
    const stop = await runner.skipError().catch(() => undefined);
    if (stop?.kind === 'setup') return { runner, call: stop.call, faults };
    if (!stop?.exit) break;
    const next = diagnosticOf(request, readFailure(runner, stop));
    const need = next.requirement;
    if (need && !faults.some(({ requirement }) => requirement && followsFrom(need, requirement))) faults.push(next);
  }
  throw new DiagnosticError(first, faults.slice(1));
}

async function reportFailure(request: Request, runner: Runner, failure: Failure): Promise<Reached> {
  const { context, tools, probes } = request;
  saveLog(runner.files, context.session);
  if (failure.unknown) await refuseUnknown(request, failure.unknown.typed ?? failure.unknown.word);
  const named = await nameFault(context, tools, failure.words, probes);
  if (named) throw named;
  const broken = failure.argument ? undefined : await compilerFault(context, tools, probes);
  if (broken) throw broken;
  if (failure.byFlags) throw new UsageError(failure.diagnostic);
  const diagnostic = diagnosticOf(request, failure);
  if (!diagnostic.requirement) throw new DiagnosticError(diagnostic);
  return findOtherNeeds(request, runner, diagnostic);
}

export async function runToSetup(request: Request, given: readonly ScriptArgument[]): Promise<Reached> {
  for (let args = given; ; ) {
    request.commands.tools.reset();
    const runner = new Runner(request, args, new Causes());
    const stop = await runner.start();
    if (stop.kind === 'setup') return { runner, call: stop.call, faults: [] };
    const failure = readFailure(runner, stop);
    const fewer = argumentsToRetry(request, args, failure);
    if (!fewer) return reportFailure(request, runner, failure);
    args = fewer;
  }
}
