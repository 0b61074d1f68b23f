/** A script's questions to pkg-config, as probes. */
import type { CauseId } from '../../../graph/causes.ts';
import type { Environment } from '../../../host/environment.ts';
import { splitSearchPath } from '../../../host/path-search.ts';
import { basename, isAbsolute } from '../../../host/paths.ts';
import { namesFile } from '../../../probe/packages/pc-files.ts';
import { packagesNotFound } from '../../../probe/packages/pkg-config-output.ts';
import { packagesOf } from '../../../probe/packages/pkg-config-query.ts';
import type { RunResult } from '../../../probe/types.ts';
import { hasEscapes, unescapeCharacters } from '../../../shell/bytes.ts';
import { plainEnvironment } from '../../../shell/real-programs.ts';
import type { Tracer } from '../../../shell/tracer.ts';
import type { ProgramCall } from '../../../shell/types.ts';
import { recordLookup } from './lookups.ts';
import type { CommandStandIn } from './types.ts';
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

function recordAnswer(call: ProgramCall, tracer: Tracer, args: readonly string[], result: RunResult): CauseId[] {
  const { status, stdout, stderr } = result;
  const packages = packagesOf(args) ?? [];
  const name = packagesNotFound(stderr).find((missing) => packages.includes(missing)) ?? packages[0];
  if (name === undefined) return [];
  const found = status === 0;
  const value = found && args.includes('--modversion') ? stdout.split('\n')[0] : undefined;
  const question = `${basename(call.words[0] ?? '')} ${args.join(' ')} exits with ${status}`;
  const words = found ? '' : stderr || question;
  return recordLookup(call, tracer, `Dependency "${name}"`, { kind: 'package', name, found, value }, words);
}

/** A mere test fails without a word. These questions are cached, and that for an absent package starts no process. */
async function reasonOfFailure(
  args: readonly string[],
  ask: (words: readonly string[]) => Promise<RunResult>,
): Promise<string> {
  const versions: string[] = [];
  for (const name of packagesOf(args) ?? []) {
    if ((await ask(['--exists', name])).status !== 0) return `Package '${name}' was not found, or one that it requires`;
    versions.push(`${name} is version ${(await ask(['--modversion', name])).stdout.trim()}`);
  }
  return versions.length > 0 ? `${versions.join(', ')}, which does not meet ${args.join(' ')}` : '';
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
  const ask = (words: readonly string[]): Promise<RunResult> => probes.pkgConfig({ command: [program] }, words);
  const answer = await ask(args);
  const result = printedResult(call, answer);
  const isSilent = answer.status !== 0 && answer.stderr === '';
  const stderr = isSilent ? await reasonOfFailure(args, ask) : answer.stderr;
  return result && { ...result, causes: recordAnswer(call, caller.tracer, args, { ...answer, stderr }) };
};
