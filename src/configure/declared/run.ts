/** Runs a script as far as Meson, and applies a config file's checks on top of its result. */
import { fail, failUsage } from '../../host/diagnostics.ts';
import { dirname, resolve } from '../../host/paths.ts';
import type { OptionSetting } from '../../meson/options/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import type { StagedFiles } from '../../shell/staged-files.ts';
import type { StageContext } from '../context.ts';
import { decided, givenValue } from '../flags/settings.ts';
import type { CheckReason } from '../reasons.ts';
import type { ScriptArgument } from '../script/arguments.ts';
import { type Reached, type Request, runToSetup } from '../script/attempts.ts';
import { wordsOf } from '../script/escaping.ts';
import { assignmentsIn, rewrite } from '../script/hand-over.ts';
import { readSetup } from '../script/setup.ts';
import { amendedScript } from './amended-script.ts';
import { benchOf } from './bench.ts';
import { type Changes, collectChanges } from './changes.ts';
import { declaredFlags } from './flags.ts';
import { changedMakefile } from './host-makefile.ts';
import { Judge, type Outcome } from './judge.ts';
import { changedMachineFile } from './machine-file.ts';
import { verifyChecks } from './references.ts';
import { faultsOf, reasonOf } from './reports.ts';
import { ScriptResults } from './script-results.ts';
import type { Check } from './types.ts';

export interface Checked extends Reached {
  /** To follow those of the script's own command line. */
  readonly options: readonly OptionSetting[];
  readonly reasons: readonly CheckReason[];
}

const flagsOf = (checks: readonly Check[]): string[] => declaredFlags(checks).map(({ flag }) => flag);

/** A flag that the script has refused means nothing unless its check applies. */
function refuseIdleFlags(args: readonly string[], checks: readonly Check[], outcomes: readonly Outcome[]): void {
  const alive = flagsOf(outcomes.map(({ check }) => check));
  const idle = args.find((arg) => flagsOf(checks).includes(arg) && !alive.includes(arg));
  if (idle) failUsage(`${idle} is the flag of a check that does not apply to this tree`);
}

function makeDirectories(files: StagedFiles, path: string): void {
  if (files.status(path) || dirname(path) === path) return;
  makeDirectories(files, dirname(path));
  files.makeDirectory(path);
}

function writeFile(files: StagedFiles, path: string, text: string): void {
  makeDirectories(files, dirname(path));
  // The script may have put a link to the source tree here.
  if (files.linkStatus(path)?.kind === 'link') files.remove(path);
  if (!files.write(path, text)) fail(`a check cannot write the file ${path}`);
}

function changeFiles(context: StageContext, { runner, call }: Reached, changes: Changes, script: ScriptResults): void {
  const { buildDir, reporter } = context.session;
  const { files } = runner;
  rewrite(files, script.makefile, (text) => changedMakefile(text, changes, script));
  for (const [path, text] of changes.files) writeFile(files, resolve(buildDir, path), text);

  const { crossFiles, nativeFiles } = readSetup(call, context, runner);
  const machineFile = [...crossFiles, ...nativeFiles].find((path) => dirname(path) === buildDir);
  if (machineFile) rewrite(files, machineFile, (text) => changedMachineFile(text, changes.machineEntries));
  else if (changes.machineEntries.length > 0) fail(`a check has "machineFile", and this tree's configure writes none`);

  const made = [script.makefile, machineFile].map((path) => (path ? files.read(path) : ''));
  const handed = unescapeCharacters([...made, ...call.words].join('\n'));
  for (const { list, words } of changes.insertions) {
    if (wordsOf(words).every((word) => handed.includes(word))) continue;
    reporter.warning({
      message: `a check adds ${wordsOf(words).join(' ')} to ${list}, which this tree does not use`,
      remedy: 'Add to EXTRA_CFLAGS or EXTRA_LDFLAGS, or use "options".',
    });
  }
}

/** `-D` wins over a check. */
function optionsOf({ settings }: StageContext, { options }: Changes): OptionSetting[] {
  const open = [...options].filter(([key]) => givenValue(settings, key) === undefined);
  return open.map(([key, { value, outcome }]) => {
    const option = decided(key, unescapeCharacters(value), `the check ${outcome.check.name}`);
    return outcome.flag ? { ...option, origin: settings.originOf(outcome.flag) } : option;
  });
}

export async function runWithChecks(
  setting: Request,
  given: readonly ScriptArgument[],
  checks: readonly Check[],
): Promise<Checked> {
  verifyChecks(checks);
  const request = { ...setting, declaredFlags: flagsOf(checks) };
  const { context, source } = request;
  const first = await runToSetup(request, given);
  const script = new ScriptResults(first.runner, source, context.session.buildDir);
  const targets = wordsOf(assignmentsIn(first.runner.files, script.makefile).get('TARGET_DIRS') ?? '');
  const args = given.flatMap(({ typed }) => typed ?? []);
  const judge = new Judge(checks, { context, script, targets, args, bench: await benchOf(request, first) });
  const outcomes = await judge.decideAll();
  const dropped = args.filter((arg) => !first.runner.args.some(({ typed }) => typed === arg));
  refuseIdleFlags(dropped, checks, outcomes);
  const changes = await collectChanges(script, judge, outcomes);

  // The second run finds the answers to its probes waiting.
  const amended = first.faults.length === 0 ? amendedScript(request, first.runner, changes) : undefined;
  const reached = amended ? await runToSetup({ ...request, source: amended }, first.runner.args) : first;
  changeFiles(context, reached, changes, script);

  const known = new Set(reached.faults.flatMap(({ requirement }) => requirement?.name ?? []));
  const faults = outcomes.flatMap(faultsOf).filter(({ requirement }) => !known.has(requirement?.name ?? ''));
  return {
    ...reached,
    faults: [...reached.faults, ...faults],
    options: optionsOf(context, changes),
    reasons: outcomes.map((outcome) => reasonOf(script, outcome)),
  };
}
