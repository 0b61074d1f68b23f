/** The stage for a plain Meson project. Without a toolchain flag it only passes the options on. */
import type { Probes } from '../../probe/types.ts';
import type { StageContext } from '../context.ts';
import { FLAG_GROUPS } from '../flags/flag-table.ts';
import type { Preparation } from '../preparation.ts';
import { detectHost, requireNativeCompiler } from '../toolchain/host.ts';
import { requireHostPkgConfig } from '../toolchain/host-packages.ts';
import { writeMachineFiles } from '../toolchain/machine-files.ts';
import { chooseTools, machineFilesOf } from '../toolchain/tools.ts';
import { findPython } from '../tools/python.ts';

export async function prepareProject(context: StageContext, probes: Probes): Promise<Preparation> {
  const { flags, options } = context.settings;
  const toolchainFlags = FLAG_GROUPS.find(({ title }) => title === 'Toolchain')?.flags ?? [];
  if (!toolchainFlags.some(({ name }) => flags.has(name))) {
    const [crossFiles, nativeFiles] = [machineFilesOf(context, 'cross'), machineFilesOf(context, 'native')];
    return { options, crossFiles, nativeFiles, standIns: [] };
  }
  const host = await detectHost(context, chooseTools(context), probes);
  await requireNativeCompiler(host, probes);
  requireHostPkgConfig(context, host);
  const python = flags.has('--python') ? (await findPython(context, probes)).command : undefined;
  const files = writeMachineFiles(context, host, { python });
  return { ...files, ownPython: python, options: [...files.options, ...options], standIns: [] };
}
