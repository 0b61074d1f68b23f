/** What tsconfigure can tell of a failure that a script, or Meson after it, reports only in passing. */
import { DiagnosticError } from '../../host/diagnostics.ts';
import type { Probes } from '../../probe/types.ts';
import type { StageContext } from '../context.ts';
import { listOf } from '../flags/settings.ts';
import { detectHost, requireNativeCompiler, requireStaticLinking, requireWorkingCompiler } from '../toolchain/host.ts';
import { deviceProperties } from '../toolchain/machine-files.ts';
import { checkTargetNames, chooseTargets } from '../toolchain/targets.ts';
import type { Tools } from '../toolchain/tools.ts';

async function faultOf(test: () => Promise<void> | void): Promise<DiagnosticError | undefined> {
  try {
    await test();
    return undefined;
  } catch (error) {
    if (error instanceof DiagnosticError) return error;
    throw error;
  }
}

/** A compiler that is missing, broken or for another machine is the cause of whatever else has failed. */
export function compilerFault(
  context: StageContext,
  tools: Tools,
  probes: Probes,
): Promise<DiagnosticError | undefined> {
  return faultOf(async () => {
    const host = await detectHost(context, tools, probes);
    await requireNativeCompiler(host, probes);
    await (context.settings.flags.has('--static') ? requireStaticLinking : requireWorkingCompiler)(host, probes);
  });
}

/** A fork may have targets and device files of its own making, so they are looked at only once the script names one. */
export function nameFault(
  context: StageContext,
  tools: Tools,
  words: string,
  probes: Probes,
): Promise<DiagnosticError | undefined> {
  const { flags } = context.settings;
  return faultOf(async () => {
    if (flags.all('--with-devices-ARCH').some(({ value }) => words.includes(`${value}.mak`))) deviceProperties(context);
    if (!listOf(flags.value('--target-list') ?? '').some((name) => words.includes(name))) return;
    checkTargetNames(context);
    chooseTargets(context, await detectHost(context, tools, probes));
  });
}
