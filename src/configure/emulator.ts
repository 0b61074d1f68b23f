/** The stage for a tree that is laid out as QEMU is: what is done with or without a `configure` script. */
import { emulatorStandIns } from '../../build-defs/stand-ins/index.ts';
import { type Diagnostic, DiagnosticError, failUsage } from '../host/diagnostics.ts';
import type { ProbeService } from '../probe/types.ts';
import type { StageContext } from './context.ts';
import { givenValue } from './flags/settings.ts';
import { prepareNativeEmulator } from './native/emulator.ts';
import type { Preparation } from './preparation.ts';
import type { CheckReason } from './reasons.ts';
import { prepareScriptedTree, type ScriptRequest } from './script/stage.ts';
import { warnOfUnknownExclusions } from './toolchain/targets.ts';

const COMMON_HEADER = 'qemu/osdep.h';

function refuseRust({ settings }: StageContext): void {
  if (settings.flags.toggle('rust') || givenValue(settings, 'rust') === 'enabled') {
    failUsage('--enable-rust is not supported: tsconfigure builds C, C++, Objective-C and assembly', {
      remedy: "Leave it out to get the devices' C versions, or use the tree's own ./configure.",
    });
  }
}

function targetReason({ settings: { flags } }: StageContext, targets: readonly string[]): CheckReason {
  const flag = flags.last('--target-list', '--target-list-exclude')?.text;
  const text = flags.has('--target-list')
    ? 'the targets that were named'
    : 'every target that this host can build, and no flag rules out';
  return {
    name: 'targets',
    found: targets.length > 0,
    variables: ['TARGET_DIRS'],
    text,
    needs: [],
    ...(flag && { flag }),
  };
}

function describeSkipped({ message, notes = [], remedy = '' }: Diagnostic): string {
  const lines = [...notes.map((note) => note.message), remedy].flatMap((text) => text.split('\n')).filter(Boolean);
  return [`  Documentation is skipped: ${message}`, ...lines].join('\n    ');
}

export async function prepareEmulator(
  context: StageContext,
  request: ScriptRequest,
  probes: ProbeService,
): Promise<Preparation> {
  const { tree, settings, session, cwd } = context;
  refuseRust(context);
  const { docs, targets, ...prepared } = tree.script
    ? await prepareScriptedTree(context, tree.script, request, probes)
    : await prepareNativeEmulator(context, request.ninja, probes);
  warnOfUnknownExclusions(context);

  const devices = settings.flags.all('--devices').map(({ value }) => value);
  const { standIns, requireDevicesApplied } = emulatorStandIns({ devices, cwd, targets });
  let skipped: Diagnostic | undefined;
  const withDocumentation = async (error: DiagnosticError): Promise<DiagnosticError> => {
    const fault = docs.required ? await docs.fault() : undefined;
    if (fault) error.others = [...error.others, fault];
    return error;
  };
  return {
    ...prepared,
    options: [...prepared.options, ...docs.options],
    standIns: [...docs.standIns, ...standIns],
    precompiledHeader: settings.flags.toggle('pch') ? COMMON_HEADER : undefined,
    reasons: () => [targetReason(context, targets), ...(prepared.reasons?.() ?? [])],
    amend: async (error) => withDocumentation((await prepared.amend?.(error)) ?? error),
    async complete() {
      requireDevicesApplied();
      await prepared.complete?.().catch(async (error: unknown) => {
        throw error instanceof DiagnosticError ? await withDocumentation(error) : error;
      });
      skipped = await docs.fault();
      if (skipped && docs.required) throw new DiagnosticError(skipped);
    },
    async finish() {
      await prepared.finish?.();
      if (skipped) session.reporter.line(describeSkipped(skipped));
    },
  };
}
