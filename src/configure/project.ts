/** The stage for a plain Meson project. Without a toolchain flag it only passes the options on. */
import type { Probes } from '../probe/types.ts';
import type { StageContext } from './context.ts';
import { FLAG_GROUPS } from './flag-table.ts';
import { detectHost, requireNativeCompiler } from './host.ts';
import { requireHostPkgConfig } from './host-packages.ts';
import { PLAIN_STYLE, writeMachineFiles } from './machine-files.ts';
import { findPython } from './python.ts';
import type { Preparation } from './stage.ts';
import { chooseTools, machineFilesOf } from './tools.ts';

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
  const files = writeMachineFiles(context, host, PLAIN_STYLE, { python });
  return { ...files, options: [...files.options, ...options], standIns: [] };
}
