/** What can be told of a tree's `configure` script at a glance, before any check is loaded. */
import { FRAME_VARIABLES, NEEDLESS_VARIABLES } from '../../../build-defs/checks/frame.ts';
import type { Diagnostic } from '../../host/diagnostics.ts';

const DESTINATION = /^[\s(]*config_host_mak="?([^"\s]+)/;
const REDIRECTION = />>?\s*"?(\$\{?config_host_mak\b|config-host\.mak)/;
const ASSIGNMENT = /\b(?:echo|printf)\s+["']?((?:export )?[A-Za-z_]\w*)\s*[+:?]?=/;

function findWritten(script: string): Map<string, number> {
  const written = new Map<string, number>();
  let topLevel = true;
  let hereDocument: string | undefined;
  const lines = script.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] as string;
    let name: string | undefined;
    if (hereDocument !== undefined) {
      if (line.trim() === hereDocument) hereDocument = undefined;
      else name = /^\s*(\w+)\s*[+:?]?=/.exec(line)?.[1];
    } else if (line.includes('host') && !line.trimStart().startsWith('#')) {
      const destination = DESTINATION.exec(line)?.[1];
      if (destination) topLevel = destination === 'config-host.mak';
      const file = REDIRECTION.exec(line)?.[1];
      if (!file || (file.startsWith('$') && !topLevel)) continue;
      hereDocument = /<<-?\s*["']?(\w+)/.exec(line)?.[1];
      name = ASSIGNMENT.exec(line)?.[1];
    }
    if (name && !written.has(name)) written.set(name, index + 1);
  }
  return written;
}

let latest: { readonly script: string; readonly written: ReadonlyMap<string, number> } | undefined;

/** The variables that the script writes to the top-level config-host.mak, each with its first line. */
export function writtenVariables(script: string): ReadonlyMap<string, number> {
  if (latest?.script !== script) latest = { script, written: findWritten(script) };
  return latest.written;
}

/** Whether the script still describes the host to Meson through config-host.mak, as it does up to QEMU 8.1. */
export function makesOwnChecks(script: string): boolean {
  return /^[^#\n]*"(?:CONFIG_POSIX=y|QEMU_CFLAGS=[^"\n]*)"\s*>>/m.test(script);
}

export const DECLARE_REMEDY = 'Declare it under "checks" in tsconfigure.config.json; docs/forks.md shows how.';

/** A warning for each variable of the script that neither the configure stage nor a check provides. */
export function unknownVariables(
  script: string,
  file: string,
  provided: ReadonlySet<string> = new Set(),
): Diagnostic[] {
  return [...writtenVariables(script)]
    .filter(([name]) => !provided.has(name) && !FRAME_VARIABLES.has(name) && !NEEDLESS_VARIABLES.has(name))
    .map(([name, line]) => ({
      message: `this tree's configure sets ${name}, which tsconfigure does not know and leaves unset`,
      place: { file, line },
      remedy: DECLARE_REMEDY,
    }));
}
