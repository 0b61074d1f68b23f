/** The one table of commands that tsconfigure answers for a script. Whatever is not here is really run. */
import { exists } from '../../../host/files.ts';
import { basename, isInside } from '../../../host/paths.ts';
import type { Probes } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { ProgramCall, Result } from '../../../shell/types.ts';
import type { StageContext } from '../../context.ts';
import { asOneWord } from '../escaping.ts';
import { askCompiler } from './compilers.ts';
import { probeContainers, startContainerProbe } from './containers.ts';
import { askDebugger, startDebuggerProbes } from './debugger.ts';
import { askMeson } from './meson.ts';
import { askPkgConfig } from './pkg-config.ts';
import { askPython } from './python.ts';
import { trySphinx } from './sphinx.ts';
import { updateSubmodules } from './submodules.ts';
import { ScriptTools, type ToolStandIn } from './tools.ts';
import type { Caller } from './types.ts';
import { makeVirtualEnvironment } from './virtual-environment.ts';

/** Asked in order. */
const STAND_INS: readonly ToolStandIn[] = [
  askMeson,
  makeVirtualEnvironment,
  probeContainers,
  askDebugger,
  askPython,
  trySphinx,
  updateSubmodules,
  askPkgConfig,
  askCompiler,
];

export class CommandTable {
  readonly tools: ScriptTools;
  /** The path of the Ninja that a script is to find. */
  ninja: string | undefined;

  /** Starts the slow probes that a script is likely to need. */
  constructor(context: StageContext, probes: Probes) {
    this.tools = new ScriptTools(context, probes);
    this.tools.manuals.startTrial(context.tree.has('.git'));
    // The real run reports any fault.
    for (const start of [startDebuggerProbes, startContainerProbe])
      start(this.tools, probes.background()).catch(() => undefined);
  }

  locate(name: string): string | undefined {
    if (name === 'meson') return this.tools.mesonLauncher;
    return name === 'ninja' && this.ninja ? asOneWord(this.ninja) : undefined;
  }

  async answer(call: ProgramCall, caller: Caller): Promise<Result | undefined> {
    for (const standIn of STAND_INS) {
      const result = await standIn(call, caller, this.tools);
      if (result) return result;
    }
    return undefined;
  }
}

/**
 * The built-in shell runs the tree's scripts, and the `foo-config` of libraries. Any other, such as a compiler's wrapper,
 * may need more of a shell than it has.
 */
export function runsForReal(
  call: ProgramCall,
  { tree, session }: StageContext,
): call is ProgramCall & { readonly path: string } {
  if (call.path === undefined || call.files.staged(call.path)) return false;
  const path = unescapeCharacters(call.path);
  const isOurs =
    isInside(tree.sourceDir, path) || isInside(session.buildDir, path) || basename(path).endsWith('-config');
  return !isOurs && exists('/bin/sh');
}
