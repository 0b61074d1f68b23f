/** The firmware that the tree's Makefile builds from source. */
import { FIRMWARE, type Firmware } from '../../../build-defs/firmware.ts';
import { listDirectory } from '../../host/files.ts';
import { basename, join } from '../../host/paths.ts';
import type { Compiler, Probes } from '../../probe/types.ts';
import { renderMakefile, type Variables } from '../build-directory/makefiles.ts';
import { isSystemTarget } from '../native/targets.ts';
import { EMPTY_PROGRAM } from '../toolchain/host.ts';
import { findInstalledToolchain, type GuestContext, toolchainVariables } from './toolchains.ts';

interface FirmwarePlan {
  /** As the Makefile names them. */
  readonly directories: readonly string[];
  /** For config-host.mak. */
  readonly variables: Variables;
  readonly files: ReadonlyMap<string, string>;
}

async function compilerSuits({ flagChoices }: Firmware, compiler: Compiler, probes: Probes): Promise<boolean> {
  for (const args of flagChoices ?? []) {
    if ((await probes.check({ kind: 'verbatim', compiler, mode: 'compile', source: EMPTY_PROGRAM, args })).ok)
      return true;
  }
  return flagChoices === undefined;
}

async function linkerEmulation(
  { host }: GuestContext,
  emulations: readonly string[],
  probes: Probes,
): Promise<string | undefined> {
  const { stdout } = await probes.runHelper({ command: [...host.tools.utilities.ld, '-V'], inputs: {} });
  return emulations.find((name) => stdout.split(/\s+/).includes(name));
}

export async function planFirmware(
  context: GuestContext,
  targets: readonly string[],
  probes: Probes,
): Promise<FirmwarePlan> {
  const { tree, script, host } = context;
  const directories: string[] = [];
  const variables: Record<string, string | undefined> = {};
  const files = new Map<string, string>();
  for (const firmware of FIRMWARE) {
    const { directory, configFile, submodule, hostCpus, emulations } = firmware;
    if (!script.mentions(`${directory}/Makefile`)) continue;
    const path = `${directory}/${configFile}`;
    const source = { [firmware.source[0]]: join(tree.sourceDir, firmware.source[1]) };
    const possible = !firmware.notOn?.includes(host.system.name);
    if (script.mentions('probe_target_compiler')) {
      const complete = !submodule || listDirectory(join(tree.sourceDir, submodule)).length > 0 || tree.has('.git');
      const wanted = possible && complete && firmware.targets.some((target) => targets.includes(target));
      const toolchain = wanted ? await findInstalledToolchain(context, firmware.targets[0], probes) : undefined;
      if (!toolchain?.compiler || !(await compilerSuits(firmware, toolchain.compiler, probes))) continue;
      const action =
        submodule && script.mentions('pyvenv')
          ? tree.has('.git') && context.settings.flags.toggle('download') !== false
            ? 'update'
            : 'validate'
          : undefined;
      files.set(
        path,
        renderMakefile({ ...source, GIT_SUBMODULES_ACTION: action, ...toolchainVariables(context, toolchain) }),
      );
      directories.push(directory);
      continue;
    }
    // Older trees build firmware with the host's own tools.
    if (script.mentions(path)) files.set(path, renderMakefile(source));
    if (!possible || !hostCpus?.includes(host.cpuName) || !targets.some(isSystemTarget)) continue;
    if (emulations) variables.LD_I386_EMULATION = await linkerEmulation(context, emulations, probes);
    if (emulations ? variables.LD_I386_EMULATION : await compilerSuits(firmware, host.compiler, probes)) {
      directories.push(script.mentions(`roms="${directory}`) ? directory : basename(directory));
    }
  }
  return { directories, variables, files };
}
