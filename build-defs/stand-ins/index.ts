/** What QEMU trees run while they are configured, done in this process. A script that a fork has changed is run. */
import { DeviceSelection } from '../../src/kconfig/selection.ts';
import type { StandIn } from '../../src/meson/request.ts';
import { iotestsListing } from './iotests.ts';
import { minikconf } from './minikconf.ts';
import { directoryListing, textFilter } from './one-liners.ts';
import { knownScript, printed } from './recognise.ts';
import { KNOWN_SCRIPTS } from './scripts.ts';

export interface StandInSettings {
  /** The value of each `--devices` flag, as typed. */
  readonly devices: readonly string[];
  /** Where a relative path among them starts. */
  readonly cwd: string;
  /** The targets being configured, in order. */
  readonly targets: readonly string[];
}

const smallScripts = KNOWN_SCRIPTS.map(
  ({ name, versions, behaviour }): StandIn =>
    (call, context) => {
      const script = knownScript(call, context, name, versions);
      const lines = script && behaviour({ args: script.args, cwd: call.cwd, outputs: context.run.session.outputs });
      return lines && printed(lines);
    },
);

export function emulatorStandIns({ devices, cwd, targets }: StandInSettings): {
  readonly standIns: readonly StandIn[];
  /** Call after the evaluation. */
  requireDevicesApplied(): void;
} {
  const system = targets.filter((target) => target.endsWith('-softmmu'));
  const selection = devices.length > 0 ? new DeviceSelection(devices, cwd, system) : undefined;
  return {
    standIns: [minikconf(selection), iotestsListing, ...smallScripts, textFilter, directoryListing],
    requireDevicesApplied: () => selection?.requireApplied(),
  };
}
