/** Dependencies that pkg-config describes. */

import type { Machine } from '../../graph/toolchains.ts';
import { UNKNOWN_VERSION } from '../../host/diagnostics.ts';
import { anchorSearchPath } from '../../host/working-directory.ts';
import type { PackageFault, PkgConfigTool } from '../../probe/types.ts';
import { evidenceNotes } from '../compiler/asking.ts';
import { optionFlags } from '../compiler/flags.ts';
import { programOverride } from '../functions/find-program.ts';
import type { Run } from '../interpreter/context.ts';
import { binaryEntry, isCross, machineProperty } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { type Finder, type Finding, firstOf, hit, miss, type Search } from './search.ts';

/** Undefined for the host of a cross build that names none: the build machine's would describe the wrong libraries. */
export function pkgConfigOf(run: Run, machine: Machine, morePaths: readonly string[] = []): PkgConfigTool | undefined {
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
    const isMissing = detected.problem === 'missing';
    const program = { kind: 'program', name: tool.command[0] ?? 'pkg-config' } as const;
    const requirement = isMissing ? program : { ...program, installed: UNKNOWN_VERSION };
    const notes = isMissing ? [] : evidenceNotes(detected.evidence);
    return { ...miss(detected.reason, { notes, requirement }), blocker: requirement };
  }
  const answer = await context.probes.findPackage({
    tool,
    name,
    static: search.static,
    ...(compiler && { compiler: compiler.compiler, flags: optionFlags(context, compiler) }),
  });
  if (!answer.package) {
    const { message, remedy, requirement } = answer.fault as PackageFault;
    const missed = miss(message, { notes: evidenceNotes(answer), remedy, requirement });
    return requirement.name === name ? missed : { ...missed, blocker: requirement };
  }
  const { version, compileArgs, linkArgs, rawLinkArgs } = answer.package;
  return hit({
    kind: 'pkgconfig',
    name,
    version: version || 'unknown',
    compileArgs,
    linkArgs,
    package: { tool, name, wantedVersions: search.versions, rawLinkArgs },
  });
}

/** Under the first of these names that exists; without any, under the name that was asked for. */
export function byPkgConfig(...names: string[]): Finder {
  return {
    method: 'pkg-config',
    find: (search) => firstOf(names.length > 0 ? names : [search.name], (name) => findPackage(search, name)),
  };
}
