/** The gdb of the gdbstub tests. */

import { GDB_FEATURES, GUESTS, MINIMUM_GDB } from '../../../build-defs/guests.ts';
import { findOnPath } from '../../host/path-search.ts';
import type { Probes } from '../../probe/types.ts';
import type { Variables } from '../build-directory/makefiles.ts';
import { commandOf, type StageContext } from '../context.ts';
import type { Script } from '../script.ts';
import { isAtLeast } from '../tools/versions.ts';

export interface Debugger {
  readonly path: string;
  readonly version: string;
}

function ask(path: string, args: readonly string[], probes: Probes) {
  return probes.runHelper({ command: [path, ...args], inputs: { knownFailure: 'Requires an argument' } });
}

/** gdb is slow to start, so one run gives its version and the architectures that it knows. */
const SELF_DESCRIPTION = ['-nx', '-batch', '-ex', 'show version', '-ex', 'set architecture'];

export async function findDebugger(
  { settings, session, cwd }: StageContext,
  probes: Probes,
): Promise<Debugger | undefined> {
  const named = settings.flags.value('--gdb');
  const names = named === undefined ? ['gdb-multiarch', 'gdb'] : commandOf(named, cwd).slice(0, 1);
  const path = names.map((name) => findOnPath(name, session.env)).find(Boolean);
  if (!path) return undefined;
  const described = await ask(path, SELF_DESCRIPTION, probes);
  const { stdout } = described.stdout.startsWith('GNU gdb') ? described : await ask(path, ['--version'], probes);
  const version = stdout.split('\n')[0]?.trim().split(' ').at(-1) ?? '';
  return isAtLeast(version, MINIMUM_GDB) ? { path, version } : undefined;
}

/** What the tests of one guest architecture may expect of gdb. */
export async function debuggerVariables(
  gdb: Debugger | undefined,
  arch: string,
  script: Script,
  probes: Probes,
): Promise<Variables> {
  const said = gdb && (await ask(gdb.path, SELF_DESCRIPTION, probes));
  const known = new Set(said ? (said.stdout + said.stderr).split(/[\s,]+/) : []);
  const knows = (guest: string): boolean => known.has(GUESTS[guest]?.gdb ?? guest);
  const variables: Record<string, string | undefined> = {
    GDB: script.writes('GDB') && knows(arch) ? gdb?.path : undefined,
  };
  for (const { variable, since, about, otherwise } of GDB_FEATURES) {
    if (script.writes(variable))
      variables[variable] = gdb && knows(about ?? arch) && isAtLeast(gdb.version, since) ? 'y' : otherwise;
  }
  return variables;
}
