/** Dependencies that pkg-config describes. */

import type { Machine } from '../../graph/toolchains.ts';
import { anchorSearchPath } from '../../host/working-directory.ts';
import type { PkgConfigTool } from '../../probe/types.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import { optionFlags } from '../compiler/flags.ts';
import { programOverride } from '../functions/find-program.ts';
import type { Run } from '../interpreter/context.ts';
import { binaryEntry, isCross, machineProperty } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { type Finder, type Finding, firstOf, hit, miss, type Search } from './search.ts';

/** Undefined for the host of a cross build that names none: the build machine's would describe the wrong libraries. */
function pkgConfigOf(run: Run, machine: Machine, morePaths: readonly string[]): PkgConfigTool | undefined {
  const cross = isCross(run) && machine === 'host';
  const override = programOverride(run, 'pkg-config');
  const overridden = override?.type === 'program' && override.found ? override.command : undefined;
  const command = overridden ?? binaryEntry(run, machine, 'pkg-config') ?? (cross ? undefined : ['pkg-config']);
  if (!command) return undefined;
  const property = (name: string): string[] => [machineProperty(run, machine, name) ?? []].flat().map(String);
  const folders = [...optionsOf(run).list('pkg_config_path', { machine }), ...morePaths];
  const path = folders.map((folder) => anchorSearchPath(folder, run.session.cwd));
  const [sysroot] = property('sys_root');
  return { command, path, libdir: property('pkg_config_libdir'), ...(sysroot && { sysroot }) };
}

export async function findPackage(search: Search, name: string, morePaths: readonly string[] = []): Promise<Finding> {
  const { context, compiler } = search;
  const tool = pkgConfigOf(context.run, search.machine, morePaths);
  if (!tool) {
    return miss('the cross build names no pkg-config', {
      remedy: "Set PKG_CONFIG, or name pkg-config in the cross file's [binaries].",
    });
  }
  const detected = await context.probes.detectPkgConfig(tool);
  if (!detected.found) {
    return miss(detected.reason, {
      notes: detected.problem === 'missing' ? [] : evidenceNotes(detected.evidence),
      requirement: { kind: 'program', name: tool.command[0] ?? 'pkg-config' },
    });
  }
  const answer = await context.probes.findPackage({
    tool,
    name,
    static: search.static,
    ...(compiler && { compiler: compiler.compiler, flags: optionFlags(context, compiler) }),
  });
  if (!answer.package) {
    // The package may be there, and lack one that it requires.
    const lacking = /Package '([^']+)', required by '[^']+', not found/.exec(answer.output)?.[1] ?? name;
    return miss(lacking === name ? `pkg-config has no package "${name}"` : `it needs the package "${lacking}"`, {
      notes: evidenceNotes(answer),
      requirement: { kind: 'pkg-config', name: lacking },
    });
  }
  const { version, compileArgs, linkArgs } = answer.package;
  return hit({
    kind: 'pkgconfig',
    name,
    version: version || 'unknown',
    compileArgs,
    linkArgs,
    package: { tool, name, wantedVersions: search.versions },
  });
}

/** Under the first of these names that exists; without any, under the name that was asked for. */
export function byPkgConfig(...names: string[]): Finder {
  return {
    method: 'pkg-config',
    find: (search) => firstOf(names.length > 0 ? names : [search.name], (name) => findPackage(search, name)),
  };
}
