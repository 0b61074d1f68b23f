/** The questions about gdb. It is slow to start, so one early run answers both, and is kept. */
import { DEBUGGER_PROBES } from '../../../../build-defs/script.ts';
import { fingerprint } from '../../../../build-defs/stand-ins/recognise.ts';
import { findOnPath } from '../../../host/path-search.ts';
import { basename, join } from '../../../host/paths.ts';
import type { Probes } from '../../../probe/types.ts';
import { unescapeCharacters } from '../../../shell/bytes.ts';
import type { Result } from '../../../shell/types.ts';
import { commandOf, type StageContext } from '../../context.ts';
import type { ScriptTools, ToolStandIn } from './tools.ts';

const PROBE = 'scripts/probe-gdb-support.py';
const SELF_DESCRIPTION = ['-nx', '-batch', '-ex', 'show version', '-ex', 'set architecture'];
/** `show version` goes on from where `--version` ends. */
const VERSION_TEXT = /^GNU gdb .*?\nThere is NO WARRANTY[^\n]*\n(?=Type "show copying")/s;

interface Description {
  readonly version: string | undefined;
  readonly architectures: readonly string[] | undefined;
}

async function describe(gdb: string, probes: Probes): Promise<Description> {
  const request = { command: [gdb, ...SELF_DESCRIPTION], inputs: { knownFailure: 'Requires an argument' } };
  const { stdout, stderr } = await probes.runHelper(request);
  return {
    version: VERSION_TEXT.exec(stdout)?.[0],
    architectures: /Valid arguments are (.*)/.exec(stderr)?.[1]?.split(', '),
  };
}

/** The text of the tree's probe, if it is one that only looks gdb's architectures up in its table. */
function knownProbe({ tree, session }: StageContext): string | undefined {
  const text = session.inputs.readIfPresent(join(tree.sourceDir, PROBE));
  return text !== undefined && DEBUGGER_PROBES.includes(fingerprint(text)) ? text : undefined;
}

async function askVersion(gdb: string, { context }: ScriptTools, probes: Probes): Promise<Result> {
  const stdout = knownProbe(context) && (await describe(gdb, probes)).version;
  return stdout ? { status: 0, stdout } : probes.runHelper({ command: [gdb, '--version'], inputs: {} });
}

/** The probe prints these in no particular order. */
function targetsOf(architectures: readonly string[], probe: string): string[] {
  const rows = [...probe.matchAll(/^ +"([^"]+)" *: *(.*)$/gm)];
  const known = rows.filter(([, name = '']) => architectures.includes(name));
  return [...new Set(known.flatMap(([, , targets = '']) => targets.match(/\w+/g) ?? []))];
}

export async function startDebuggerProbes(tools: ScriptTools, probes: Probes): Promise<void> {
  const { settings, session, cwd, tree } = tools.context;
  const named = settings.flags.value('--gdb');
  const names = named === undefined ? ['gdb-multiarch', 'gdb'] : commandOf(named, cwd).slice(0, 1);
  const gdb = names.map((name) => findOnPath(name, session.env)).find(Boolean);
  if (gdb && tree.has('tests/tcg')) await askVersion(gdb, tools, probes);
}

export const askDebugger: ToolStandIn = async (call, { probes, guessing, session }, tools) => {
  const { words, path } = call;
  const name = basename(words[0] ?? '');
  if (path !== undefined && /\bgdb\b/.test(name) && words.length === 2 && words[1] === '--version') {
    return guessing ? { status: 0, stdout: 'GNU gdb 99\n' } : askVersion(unescapeCharacters(path), tools, probes);
  }
  const [script, program = '', further] = tools.pythonCall(call)?.args ?? words.map(unescapeCharacters);
  if (script !== join(tools.context.tree.sourceDir, PROBE) || further !== undefined) return undefined;
  if (guessing) return { status: 0 };
  const probe = knownProbe(tools.context);
  const gdb = findOnPath(program, session.env);
  const architectures = probe && gdb && (await describe(gdb, probes)).architectures;
  return probe && architectures ? { status: 0, stdout: `${targetsOf(architectures, probe).join(' ')}\n` } : undefined;
};
