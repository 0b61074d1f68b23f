/** The stage for a tree that is laid out as QEMU is, with or without a `configure` script of its own. */
import { emulatorStandIns } from '../../../build-defs/stand-ins/index.ts';
import { type Diagnostic, DiagnosticError, failUsage } from '../../host/diagnostics.ts';
import type { Probes } from '../../probe/types.ts';
import { writeConfigLog } from '../build-directory/make-support.ts';
import { renderMakefile } from '../build-directory/makefiles.ts';
import type { CheckReason } from '../checks/seam.ts';
import { type StageContext, startEarly } from '../context.ts';
import { isGitCheckout, requireStaticLinking } from '../features.ts';
import { givenValue } from '../flags/settings.ts';
import type { Vocabulary } from '../flags/vocabulary.ts';
import { prepareScriptedTree } from '../scripted-tree.ts';
import type { Preparation } from '../stage.ts';
import { detectHost, type Host, requireNativeCompiler } from '../toolchain/host.ts';
import { requireHostPkgConfig } from '../toolchain/host-packages.ts';
import { PLAIN_STYLE, writeMachineFiles } from '../toolchain/machine-files.ts';
import { chooseTools } from '../toolchain/tools.ts';
import { type Documentation, startDocumentation } from '../tools/documentation.ts';
import { findPython, type Python } from '../tools/python.ts';
import { checkTargetNames, chooseTargets, type TargetList } from './targets.ts';

interface EmulatorRequest {
  readonly args: readonly string[];
  readonly vocabulary: Vocabulary;
  ninja(): Promise<string>;
}

/** What is known of any emulator, before the part that depends on its script. */
export interface Groundwork extends EmulatorRequest {
  readonly host: Host;
  readonly targets: TargetList;
  documentation(virtualPython: string | undefined): Promise<Documentation>;
}

export type EmulatorPreparation = Omit<Preparation, 'standIns'> & { readonly docs: Documentation };

const COMMON_HEADER = 'qemu/osdep.h';

function refuseRust({ settings }: StageContext): void {
  if (settings.flags.toggle('rust') || givenValue(settings, 'rust') === 'enabled') {
    failUsage('--enable-rust is not supported: tsconfigure builds C, C++, Objective-C and assembly', {
      remedy: "Leave it out to get the devices' C versions, or use the tree's own ./configure.",
    });
  }
}

async function prepareBareTree(
  context: StageContext,
  ground: Groundwork,
  probes: Probes,
): Promise<EmulatorPreparation> {
  const { tree, settings, session } = context;
  const { host, targets } = ground;
  if (settings.flags.has('--static')) await requireStaticLinking(host, probes);
  const python = settings.flags.has('--python') ? (await findPython(context, probes)).command : undefined;
  const docs = await ground.documentation(undefined);
  const variables = {
    SRC_PATH: tree.sourceDir,
    TARGET_DIRS: targets.names.join(' '),
    NINJA: await ground.ninja(),
    EXESUF: host.system.name === 'windows' ? '.exe' : '',
  };
  session.outputs.write('config-host.mak', renderMakefile(variables));
  const programs = { python, 'sphinx-build': docs.program === undefined ? undefined : [docs.program] };
  const files = writeMachineFiles(context, host, PLAIN_STYLE, programs);
  return { ...files, docs, options: [...files.options, ...settings.options] };
}

function targetReason({ settings }: StageContext, { names, byDefault }: TargetList): CheckReason {
  const flag = settings.flags.last('--target-list', '--target-list-exclude')?.text;
  const text = byDefault
    ? 'every target that this host can build, and no flag rules out'
    : 'the targets that were named';
  return {
    name: 'targets',
    found: names.length > 0,
    variables: ['TARGET_DIRS'],
    text,
    needs: [],
    ...(flag && { flag }),
  };
}

export async function prepareEmulator(
  context: StageContext,
  request: EmulatorRequest,
  probes: Probes,
): Promise<Preparation> {
  const { tree, settings, session, cwd } = context;
  refuseRust(context);
  checkTargetNames(context);
  if (tree.script) writeConfigLog(context, request.args);
  const tools = chooseTools(context);
  const detected = detectHost(context, tools, probes);
  const python = tree.script && startEarly(probes, (view) => findPython(context, view));
  const anyPython = (view: Probes): Promise<Python | undefined> => findPython(context, view).catch(() => undefined);
  const documentation = startDocumentation(context, anyPython, isGitCheckout(context), probes);

  const host = await detected;
  await requireNativeCompiler(host, probes);
  requireHostPkgConfig(context, host);
  const targets = chooseTargets(context, host);
  const ground: Groundwork = { ...request, host, targets, documentation };
  const { docs, ...prepared } =
    tree.script && python
      ? await prepareScriptedTree(context, tree.script, { ...ground, python }, probes)
      : await prepareBareTree(context, ground, probes);

  const devices = settings.flags.all('--devices').map(({ value }) => value);
  const { standIns, requireDevicesApplied } = emulatorStandIns({ devices, cwd, targets: targets.names });
  let skipped: Diagnostic | undefined;
  const faults = async () => [
    ...((await prepared.faults?.()) ?? []),
    ...[(docs.required && (await docs.fault())) || []].flat(),
  ];
  return {
    ...prepared,
    options: [...prepared.options, ...docs.options],
    standIns: [...docs.standIns, ...standIns],
    precompiledHeader: settings.flags.toggle('pch') ? COMMON_HEADER : undefined,
    reasons: () => [targetReason(context, targets), ...(prepared.reasons?.() ?? [])],
    faults,
    async complete() {
      requireDevicesApplied();
      skipped = await docs.fault();
      const [first, ...others] = await faults();
      if (first) throw new DiagnosticError(first, others);
      await prepared.complete?.();
    },
    finish() {
      prepared.finish?.();
      if (!skipped) return;
      const details = [...(skipped.notes ?? []).map(({ message }) => message), skipped.remedy ?? ''];
      const lines = details.flatMap((text) => text.split('\n')).filter(Boolean);
      session.reporter.line([`  Documentation is skipped: ${skipped.message}`, ...lines].join('\n    '));
    },
  };
}
