/** tsconfigure is the Meson, whichever one a script names. */
import { basename } from '../../../host/paths.ts';
import { MESON_VERSION } from '../../../meson/state.ts';
import { refuse } from '../../../shell/source.ts';
import type { ProgramCall } from '../../../shell/types.ts';
import type { Command } from '../../toolchain/tools.ts';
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

export const askMeson: ToolStandIn = (call) => {
  if (programIndex(call, OWN_NAME) >= 0) throw new OnlyStartsTsconfigure();
  const index = programIndex(call, MESON_NAME);
  if (index < 0) return undefined;
  const command = call.words[index + 1];
  if (command === '--version' || command === '-v') return { status: 0, stdout: `${MESON_VERSION}\n` };
  if (command === 'setup') throw new ReachedMeson();
  return refuse(`this line runs "meson ${command ?? ''}"`, call.place);
};

/** The Python that Meson would run on. `written` is the one in config-host.mak. */
export function pythonOfMeson(call: ProgramCall, tools: ScriptTools, written: string | undefined): Command | undefined {
  if (tools.virtualEnvironment) return [tools.virtualEnvironment.python];
  return tools.pythonCall(call)?.command ?? tools.python ?? (written ? wordsOf(written).slice(0, 1) : undefined);
}
