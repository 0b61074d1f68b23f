/** Dependencies that a program of their own describes, such as `sdl2-config`. */
import { UNKNOWN_VERSION } from '../../host/diagnostics.ts';
import { splitWords } from '../../host/shell-words.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import { binaryEntry, isCross } from '../machines/machines.ts';
import { type Finder, type Finding, firstOf, hit, miss, type Search } from './search.ts';

interface ConfigTool {
  /** The first is the name under which a machine file or the environment can set it. */
  readonly programs: readonly [string, ...string[]];
  readonly compileQuery?: readonly string[];
  readonly linkQuery?: readonly string[];
  /** The flag that goes before each of `modules`. */
  readonly moduleFlag?: string;
  /** Some releases of the tool cannot tell their version. */
  readonly versionless?: true;
}

function commandsFor({ context: { run, probes }, machine }: Search, { programs }: ConfigTool): (readonly string[])[] {
  const named = binaryEntry(run, machine, programs[0]);
  // A tool on the PATH describes the build machine.
  const candidates = named ? [named] : isCross(run) && machine === 'host' ? [] : programs.map((name) => [name]);
  return candidates.flatMap(([name = '', ...args]) => {
    const path = probes.findProgram(name);
    return path ? [[path, ...args]] : [];
  });
}

async function askTool(search: Search, tool: ConfigTool, configTool: readonly string[]): Promise<Finding> {
  const { compileQuery = ['--cflags'], linkQuery = ['--libs'], moduleFlag } = tool;
  const modules = moduleFlag ? search.modules.flatMap((name) => [moduleFlag, name]) : [];
  const ask = async (args: readonly string[]) => {
    const command = [...configTool, ...args];
    return { command, ...(await search.context.probes.runHelper({ command })) };
  };
  const [version, compile, link] = await Promise.all([
    ask(['--version']),
    ask([...compileQuery, ...modules]),
    ask([...linkQuery, ...modules]),
  ]);
  const failed = [...(tool.versionless ? [] : [version]), compile, link].find(({ status }) => status !== 0);
  if (failed) {
    return miss(`${configTool[0]} fails`, {
      notes: evidenceNotes({ ...failed, output: failed.stderr || failed.stdout }),
      requirement: { kind: 'program', name: tool.programs[0], installed: UNKNOWN_VERSION },
    });
  }
  const printed = version.status === 0 ? version.stdout.trim() : '';
  return hit({
    kind: 'config-tool',
    name: search.name,
    version: (/^\d+(\.\d+)+/.exec(printed)?.[0] ?? printed) || 'unknown',
    compileArgs: splitWords(compile.stdout, false),
    linkArgs: splitWords(link.stdout, false),
    configTool,
  });
}

export function byConfigTool(tool: ConfigTool): Finder {
  return {
    method: 'config-tool',
    async find(search) {
      const commands = commandsFor(search, tool);
      const [name] = tool.programs;
      if (commands.length === 0) return miss(`there is no ${name}`, { requirement: { kind: 'program', name } });
      return firstOf(commands, (command) => askTool(search, tool, command));
    },
  };
}
