/** The questions about gdb. It is slow to start, so they are asked early, and their answers are kept. */
import { DEBUGGER_PROBES } from '../../../../build-defs/script.ts';
import { fingerprint } from '../../../../build-defs/stand-ins/recognise.ts';
import { findOnPath } from '../../../host/path-search.ts';
import { basename, join } from '../../../host/paths.ts';
import { readShebang } from '../../../host/shebang.ts';
import type { Probes, RunResult } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import { commandOf } from '../../context.ts';
import type { Command } from '../../toolchain/tools.ts';
import type { ScriptTools, ToolStandIn } from './tools.ts';

const PROBE = 'scripts/probe-gdb-support.py';

const askVersion = (gdb: string, probes: Probes): Promise<RunResult> =>
  probes.runHelper({ command: [gdb, '--version'], inputs: {} });

/** Nothing, if the tree's probe is not one whose inputs are known. */
function askArchitectures(
  python: Command,
  gdb: string,
  { context }: ScriptTools,
  probes: Probes,
): Promise<RunResult> | undefined {
  const { tree, session } = context;
  const script = join(tree.sourceDir, PROBE);
  if (!DEBUGGER_PROBES.includes(fingerprint(session.inputs.readIfPresent(script) ?? ''))) return undefined;
  const startFiles = ['.gdbinit', '.config/gdb/gdbinit'].map((name) => join(session.env.HOME ?? '/', name));
  // A wrapper may start another gdb tomorrow.
  const kept = readShebang(gdb)
    ? {}
    : { inputs: { python: true, files: [script, gdb, '/etc/gdb/gdbinit', ...startFiles] } };
  // The probe prints a set, whose order would otherwise differ from run to run.
  return probes.runHelper({
    command: [...python, '-B', script, gdb],
    env: { PYTHONHASHSEED: '0' },
    scratch: {},
    ...kept,
  });
}

export async function startDebuggerProbes(tools: ScriptTools, probes: Probes): Promise<void> {
  const { settings, session, cwd, tree } = tools.context;
  const named = settings.flags.value('--gdb');
  const names = named === undefined ? ['gdb-multiarch', 'gdb'] : commandOf(named, cwd).slice(0, 1);
  const gdb = names.map((name) => findOnPath(name, session.env)).find(Boolean);
  if (!gdb || !tree.has(PROBE)) return;
  const version = askVersion(gdb, probes);
  const python = await tools.likelyPython(probes);
  await Promise.all([version, python && askArchitectures(python.command, gdb, tools, probes)]);
}

export const askDebugger: ToolStandIn = (call, { probes, guessing, session }, tools) => {
  const { words, path } = call;
  const name = basename(words[0] ?? '');
  if (path !== undefined && /\bgdb\b/.test(name) && words.length === 2 && words[1] === '--version') {
    return guessing ? { status: 0, stdout: 'GNU gdb 99\n' } : askVersion(unescapeCharacters(path), probes);
  }
  const python = tools.pythonCall(call);
  const [script, program = '', further] = python?.args ?? words.map(unescapeCharacters);
  if (script !== join(tools.context.tree.sourceDir, PROBE) || further !== undefined) return undefined;
  if (guessing) return { status: 0 };
  const gdb = findOnPath(program, session.env);
  const onPath = findOnPath('python3', session.env);
  const command = python?.command ?? (onPath === undefined ? undefined : [onPath]);
  return gdb && command ? askArchitectures(command, gdb, tools, probes) : undefined;
};
