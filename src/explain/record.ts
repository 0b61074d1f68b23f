/** Keeps what explanations need from a run. They are worked out only when somebody asks. */
import type { CheckReason } from '../configure/reasons.ts';
import type { BuildGraph } from '../graph/build.ts';
import { absoluteFilePath } from '../graph/files.ts';
import { type BuildTarget, isBuildTarget } from '../graph/targets.ts';
import { solvedDevices } from '../kconfig/recorded.ts';
import { configuredFiles } from '../meson/functions/configure-file.ts';
import type { Run } from '../meson/interpreter/context.ts';
import { packCauses } from './packed-causes.ts';
import { type Header, type Pool, storedRecord } from './stored-record.ts';

function poolsOf(graph: BuildGraph): Pool[] {
  const compiled = graph.targets.filter(isBuildTarget);
  const linked = new Set(compiled.flatMap(({ linkWith, linkWhole }) => [...linkWith, ...linkWhole]));
  const pools = new Map<BuildTarget, { positions: Map<string, number>; takers: [string, number[]][] }>();
  for (const taker of compiled) {
    for (const objects of taker.objects) {
      if (objects.type !== 'extracted_objects') continue;
      const { target } = objects;
      if (target.type !== 'static_library' || target.buildByDefault || target.install || linked.has(target)) continue;
      const pool = pools.get(target) ?? {
        positions: new Map(target.sources.map(({ path }, index) => [path, index])),
        takers: [],
      };
      pools.set(target, pool);
      pool.takers.push([taker.outputs[0], objects.sources.map(({ path }) => pool.positions.get(path) ?? -1)]);
    }
  }
  return [...pools].map(([{ id, sources }, { takers }]) => ({
    id,
    sources: sources.map((file) => absoluteFilePath(file, graph)),
    takers,
  }));
}

export function storeRecord({ state, causes, session }: Run, graph: BuildGraph, checks: readonly CheckReason[]): void {
  const { configurations, texts } = state.get(solvedDevices);
  // A device header only repeats what Kconfig decided.
  const repeats = new Set(configurations.map(({ target }) => `${target}-config-devices.h`));
  const headers = [...state.get(configuredFiles).values()].flatMap(({ path, entries }): Header[] => {
    if (!entries || repeats.has(path)) return [];
    const macros = [...entries].map(
      ([name, { value, cause }]) => [name, typeof value === 'boolean' ? value : String(value), cause ?? null] as const,
    );
    return [{ path, macros }];
  });
  storedRecord.write(session.outputs, {
    causes: packCauses(causes),
    scriptCauses: causes.fromScript,
    headers,
    pools: poolsOf(graph),
    declarations: graph.targets.map(({ cause }) => cause ?? null),
    buildFiles: session.inputs.list().filter((path) => path.endsWith('/meson.build')),
    checks,
    devices: configurations,
    deviceFiles: Object.fromEntries(texts),
  });
}
