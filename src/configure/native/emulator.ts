/** The stage for a tree that is laid out as QEMU is, and has no `configure` script. */
import type { Probes } from '../../probe/types.ts';
import { renderMakefile } from '../build-directory/makefiles.ts';
import type { StageContext } from '../context.ts';
import type { EmulatorPreparation } from '../preparation.ts';
import { detectHost, requireNativeCompiler, requireStaticLinking } from '../toolchain/host.ts';
import { requireHostPkgConfig } from '../toolchain/host-packages.ts';
import { writeMachineFiles } from '../toolchain/machine-files.ts';
import { checkTargetNames, chooseTargets } from '../toolchain/targets.ts';
import { chooseTools } from '../toolchain/tools.ts';
import { askedOfDocumentation, Manuals } from '../tools/documentation.ts';
import { findPython } from '../tools/python.ts';

export async function prepareNativeEmulator(
  context: StageContext,
  ninja: () => Promise<string>,
  probes: Probes,
): Promise<EmulatorPreparation> {
  const { tree, settings, session } = context;
  checkTargetNames(context);
  const detected = detectHost(context, chooseTools(context), probes);
  const manuals = new Manuals(context, (view) => findPython(context, view).catch(() => undefined), probes);
  manuals.startTrial(false);

  const host = await detected;
  await requireNativeCompiler(host, probes);
  requireHostPkgConfig(context, host);
  const targets = chooseTargets(context, host);
  if (settings.flags.has('--static')) await requireStaticLinking(host, probes);
  const python = settings.flags.has('--python') ? (await findPython(context, probes)).command : undefined;
  const docs = await manuals.decide({ ...askedOfDocumentation(settings), options: settings.options });
  const variables = {
    SRC_PATH: tree.sourceDir,
    TARGET_DIRS: targets.join(' '),
    NINJA: await ninja(),
    EXESUF: host.system.name === 'windows' ? '.exe' : '',
  };
  session.outputs.write('config-host.mak', renderMakefile(variables));
  const programs = { python, 'sphinx-build': docs.program === undefined ? undefined : [docs.program] };
  const files = writeMachineFiles(context, host, programs);
  return { ...files, docs, targets, ownPython: python, options: [...files.options, ...settings.options] };
}
