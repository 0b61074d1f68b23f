/** A script's questions to pkg-config, as probes. */

import type { CauseId } from '../../../graph/causes.ts';
import { type Requirement, UNKNOWN_VERSION, wrongVersion } from '../../../host/diagnostics.ts';
import type { Environment } from '../../../host/environment.ts';
import { splitSearchPath } from '../../../host/path-search.ts';
import { basename, isAbsolute } from '../../../host/paths.ts';
import { joinWords } from '../../../host/shell-words.ts';
import { namesFile } from '../../../probe/packages/pc-files.ts';
import { constraintsOf, packagesOf } from '../../../probe/packages/pkg-config-query.ts';
import type { PackageFault, PkgConfigTool, Probes, RunResult } from '../../../probe/types.ts';
import { hasEscapes, unescapeCharacters } from '../../../shell/bytes.ts';
import { plainEnvironment } from '../../../shell/real-programs.ts';
import type { ProgramCall } from '../../../shell/types.ts';
import { recordLookup } from './lookups.ts';
import type { Caller, CommandStandIn } from './types.ts';
import { areOnDisk, printedResult, programFor } from './visibility.ts';

const TOOL_NAME = /(?:^|-)(?:pkg-config|pkgconf)(?:\.exe)?$/;

/** The options that read only the search path, and write nothing. */
const SWITCH = /^--(?:exists|static|version|modversion|(?:cflags|libs)(?:-only-\w+)?|print-[a-z-]+|s\w+-errors)$/;
const SETTING = /^--(?:(?:define-)?variable|(?:atleast|atleast-pkgconfig|exact|max)-version)=/;

const isPlainWord = (word: string): boolean =>
  !hasEscapes(word) && (word.startsWith('-') ? SWITCH.test(word) || SETTING.test(word) : !namesFile(word));

/** Whether a probe, which runs elsewhere and perhaps ahead of need, finds the same files. */
function searchesDisk(call: ProgramCall, env: Environment): boolean {
  if (env.PKG_CONFIG_LOG !== undefined || env.PKG_CONFIG_PRELOADED_FILES !== undefined) return false;
  const folders = [env.PKG_CONFIG_PATH, env.PKG_CONFIG_LIBDIR].flatMap((list) => splitSearchPath(list));
  const changesPackage = call.files.changes().some(([path]) => path.endsWith('.pc'));
  if (changesPackage || (env.PKG_CONFIG_SYSROOT_DIR && !isAbsolute(env.PKG_CONFIG_SYSROOT_DIR))) return false;
  return folders.every((folder) => isAbsolute(folder)) && areOnDisk(call, folders);
}

/** A mere test fails without a word. These questions are cached, and that for an absent package starts no process. */
async function culpritOf(
  args: readonly string[],
  tool: PkgConfigTool,
  probes: Probes,
): Promise<{ name: string; fault: PackageFault } | undefined> {
  const constraints = constraintsOf(args);
  for (const { name, needed } of constraints) {
    const request = { tool, name, static: args.includes('--static'), doubtful: true };
    const { package: found, fault } = await probes.findPackage(request);
    if (fault) return { name, fault };
    if (!found || needed === undefined) continue;
    if (constraints.length > 1 && (await probes.pkgConfig(tool, ['--exists', `${name} ${needed}`])).status === 0)
      continue;
    const requirement = { kind: 'pkg-config', name, installed: found.version } as const;
    return { name, fault: { message: wrongVersion(found.version, needed), requirement } };
  }
  return undefined;
}

async function recordAnswer(
  call: ProgramCall,
  { tracer, probes }: Pick<Caller, 'tracer' | 'probes'>,
  tool: PkgConfigTool,
  args: readonly string[],
  { status, stdout, stderr }: RunResult,
): Promise<CauseId[]> {
  const found = status === 0;
  const culprit = found ? undefined : await culpritOf(args, tool, probes);
  const name = culprit?.name ?? packagesOf(args)?.[0];
  if (name === undefined) return [];
  const record = (value: string | undefined, words?: string, blocker?: Requirement): CauseId[] =>
    recordLookup(call, tracer, `Dependency "${name}"`, { kind: 'package', name, found, value }, words, blocker);
  if (found) return record(args.includes('--modversion') ? stdout.split('\n')[0] : undefined);
  if (!culprit) return record(UNKNOWN_VERSION, stderr || `${joinWords(call.words)} exits with ${status}`);
  const { message, remedy, requirement } = culprit.fault;
  const words = remedy ? `${message}\n${remedy}` : message;
  return requirement.name === name ? record(requirement.installed, words) : record(undefined, words, requirement);
}

export const askPkgConfig: CommandStandIn = async (call, caller) => {
  const [name = '', ...args] = call.words.map(unescapeCharacters);
  if (call.path === undefined || !args.every(isPlainWord)) return undefined;
  const env = plainEnvironment(call);
  const isChosen = env.PKG_CONFIG?.replace(/ -.*/, '') === name;
  if (!(isChosen || TOOL_NAME.test(basename(name))) || !searchesDisk(call, env)) return undefined;
  const probes = caller.probes.inEnvironment(env);
  const program = programFor(call, env);
  if (program === undefined) return undefined;
  const tool = { command: [program] };
  const answer = await probes.pkgConfig(tool, args);
  const result = printedResult(call, answer);
  return (
    result && { ...result, causes: await recordAnswer(call, { tracer: caller.tracer, probes }, tool, args, answer) }
  );
};
