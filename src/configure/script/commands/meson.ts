/** tsconfigure is the Meson, whichever one a script names. */
import { findOnPath } from '../../../host/path-search.ts';
import { basename } from '../../../host/paths.ts';
import { readShebang } from '../../../host/shebang.ts';
import { MESON_VERSION } from '../../../meson/state.ts';
import type { Probes } from '../../../probe/types.ts';
import { refuse } from '../../../shell/source.ts';
import type { ProgramCall } from '../../../shell/types.ts';
import { commandOf, type StageContext } from '../../context.ts';
import type { Command } from '../../toolchain/tools.ts';
import { pythonBehind } from '../../tools/python.ts';
import { wordsOf } from '../escaping.ts';
import type { ScriptTools, ToolStandIn } from './tools.ts';

/** A tree may keep a `configure` that does nothing else. It is then configured as one without a script. */
export class OnlyStartsTsconfigure extends Error {}

/** Ends a pass of the look-ahead. */
class ReachedMeson extends Error {}

const MESON_NAME = /^meson(?:\.py|\.exe)?$/;
const OWN_NAME = /^tsconfigure(?:@.*|\.c?js|\.cmd)?$/;

/** The word that names a program, be it the first or follow an interpreter and its flags. */
function programIndex({ words }: ProgramCall, name: RegExp): number {
  const afterInterpreter = words.findIndex((word, index) => index > 0 && !word.startsWith('-'));
  const isInterpreter = /^(?:python|pypy|node|npx)/.test(basename(words[0] ?? ''));
  return (
    [0, ...(isInterpreter ? [afterInterpreter] : [])].find((index) => name.test(basename(words[index] ?? ''))) ?? -1
  );
}

export function isMesonSetup(call: ProgramCall): boolean {
  const index = programIndex(call, MESON_NAME);
  return index >= 0 && call.words[index + 1] === 'setup';
}

export const startsTsconfigure = (call: ProgramCall): boolean => programIndex(call, OWN_NAME) >= 0;

export const askMeson: ToolStandIn = (call) => {
  if (startsTsconfigure(call)) throw new OnlyStartsTsconfigure();
  const index = programIndex(call, MESON_NAME);
  if (index < 0) return undefined;
  const command = call.words[index + 1];
  if (command === '--version' || command === '-v') return { status: 0, stdout: `${MESON_VERSION}\n` };
  if (command === 'setup') throw new ReachedMeson();
  return refuse(`this line runs "meson ${command ?? ''}"`, call.place);
};

/** The interpreter of the Meson that `--meson` names, from behind any shim. */
async function pythonOfNamedMeson(
  { settings, session, cwd }: StageContext,
  probes: Probes,
): Promise<Command | undefined> {
  const [name] = commandOf(settings.flags.value('--meson') ?? '', cwd);
  const program = name && findOnPath(name, session.env);
  const python = program ? await pythonBehind(program, session.env, probes) : undefined;
  return python && (readShebang(python.command[0] ?? '') ? [python.executable] : python.command);
}

/** The Python that Meson would run on. `written` is the one in config-host.mak. */
export async function pythonOfMeson(
  call: ProgramCall,
  tools: ScriptTools,
  written: string | undefined,
  probes: Probes,
): Promise<Command | undefined> {
  if (tools.virtualEnvironment) return [tools.virtualEnvironment.python];
  const own = tools.pythonCall(call)?.command ?? (await pythonOfNamedMeson(tools.context, probes));
  return own ?? tools.python ?? (written ? wordsOf(written).slice(0, 1) : undefined);
}
