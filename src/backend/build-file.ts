/** Writes build.ninja, with one writer for each kind of target. */

import { availableParallelism } from 'node:os';
import { type BuildGraph, optionValue } from '../graph/build.ts';
import { takingTurns } from '../host/signals.ts';
import { isDistributed } from './launchers.ts';
import { NinjaFile } from './ninja/file.ts';
import { writeArchive } from './writers/archive.ts';
import { CompileWriter } from './writers/compile.ts';
import type { Plan, Writer } from './writers/context.ts';
import { writeCustomTarget } from './writers/custom.ts';
import { type Prerequisites, writeHousekeeping } from './writers/housekeeping.ts';
import { LinkWriter } from './writers/link.ts';
import { writeAliasTarget, writeRunTarget } from './writers/run.ts';

function declarePools(ninja: NinjaFile, graph: BuildGraph): Writer['pools'] {
  const pool = (name: string, depth: number): string | undefined => {
    if (depth > 0) ninja.pool(name, depth);
    return depth > 0 ? name : undefined;
  };
  const local = pool('local', isDistributed(graph) ? availableParallelism() : 0);
  const link = pool('link_pool', Number(optionValue(graph, 'backend_max_links') ?? 0));
  return { local, link: link ?? local };
}

/** If the file has changed, returns all that it has a rule for. */
export async function writeBuildFile(plan: Plan, needs: Prerequisites): Promise<ReadonlySet<string> | undefined> {
  const { graph } = plan.layout;
  let outputs: ReadonlySet<string> | undefined;
  const changed = await plan.outputs.stream('build.ninja', async (emit) => {
    const ninja = new NinjaFile(emit);
    outputs = ninja.outputs;
    const writer: Writer = { ...plan, ninja, pools: declarePools(ninja, graph) };
    const compiles = new CompileWriter(writer);
    const links = new LinkWriter(writer);
    await takingTurns(graph.targets, (target) => {
      switch (target.type) {
        case 'static_library':
          compiles.writeObjects(target);
          writeArchive(writer, target);
          break;
        case 'executable':
        case 'shared_library':
        case 'shared_module':
          compiles.writeObjects(target);
          links.write(target);
          break;
        case 'custom_target':
          if (target.preprocessor) compiles.writePreprocessed(target, target.preprocessor);
          else writeCustomTarget(writer, target);
          break;
        case 'run_target':
          writeRunTarget(writer, target);
          break;
        case 'alias_target':
          writeAliasTarget(writer, target);
          break;
        default:
          target satisfies never;
      }
    });
    writeHousekeeping(writer, needs);
    ninja.mayVanish(links.prebuiltLibraries());
  });
  return changed ? outputs : undefined;
}
