/** Keeps what explanations need from a run. They are worked out only when somebody asks. */
import type { CheckReason } from '../configure/checks/seam.ts';
import { solvedDevices } from '../kconfig/recorded.ts';
import { configuredFiles } from '../meson/functions/configure-file.ts';
import type { Run } from '../meson/interpreter/context.ts';
import { packCauses } from './packed-causes.ts';
import { type Header, storedRecord } from './stored-record.ts';

export function storeRecord({ state, causes, session }: Run, checks: readonly CheckReason[]): void {
  const { configurations, texts } = state.get(solvedDevices);
  // A device header only repeats what Kconfig decided.
  const repeats = new Set(configurations.map(({ target }) => `${target}-config-devices.h`));
  const headers = [...state.get(configuredFiles).values()].flatMap(({ path, entries }): Header[] => {
    if (!entries || repeats.has(path)) return [];
    const macros = [...entries].map(
      ([name, { value, cause }]) => [name, typeof value === 'boolean' ? value : String(value), cause ?? null] as const,
    );
    return [{ path, macros }];
  });
  storedRecord.write(session.outputs, {
    causes: packCauses(causes),
    headers,
    buildFiles: session.inputs.list().filter((path) => path.endsWith('/meson.build')),
    checks,
    devices: configurations,
    deviceFiles: Object.fromEntries(texts),
  });
}
