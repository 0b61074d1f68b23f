/** Stands in for `docker.py probe`, which would also try sudo. */
import { CONTAINER_ENGINES } from '../../../../build-defs/script.ts';
import { findOnPath } from '../../../host/path-search.ts';
import { basename } from '../../../host/paths.ts';
import type { Probes } from '../../../probe/types.ts';
import type { StageContext } from '../../context.ts';
import type { ScriptTools, ToolStandIn } from './tools.ts';

async function findEngine(
  { settings: { flags }, session }: StageContext,
  given: string | undefined,
  probes: Probes,
): Promise<string | undefined> {
  if (flags.toggle('containers') === false) return undefined;
  const wanted = given ?? flags.value('--container-engine') ?? 'auto';
  for (const { engine, command } of CONTAINER_ENGINES) {
    if ((wanted !== 'auto' && wanted !== engine) || !findOnPath(command[0] ?? '', session.env)) continue;
    // A daemon that does not answer is no reason to stop.
    const request = { command: [...command, 'info'], timeoutSeconds: 20, onlyStatus: true };
    const answer = await probes.runHelper(request).catch(() => undefined);
    if (answer?.status === 0) return command.join(' ');
  }
  return undefined;
}

export async function startContainerProbe({ context }: ScriptTools, probes: Probes): Promise<void> {
  const isLikely = context.tree.has('tests/docker/docker.py') && !context.settings.flags.has('--container-command');
  if (isLikely) await findEngine(context, undefined, probes);
}

export const probeContainers: ToolStandIn = async (call, caller, tools) => {
  const args = tools.pythonCall(call)?.args ?? call.words;
  if (basename(args[0] ?? '') !== 'docker.py' || args.at(-1) !== 'probe') return undefined;
  const given = args[1] === '--engine' ? args[2] : undefined;
  const engine = caller.guessing ? undefined : await findEngine(tools.context, given, caller.probes);
  const lookup = { kind: 'program', name: engine ?? 'podman', found: engine !== undefined } as const;
  return { status: 0, stdout: `${engine ?? 'no'}\n`, causes: tools.answered('Container engine', lookup, call, caller) };
};
