/** Ninja comes from the command line or the system, else from npm. */
import { fail } from '../../host/diagnostics.ts';
import { isExecutable, setMode } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { forwardSlashes } from '../../host/paths.ts';
import type { Probes } from '../../probe/types.ts';
import { commandOf, type StageContext } from '../context.ts';
import { isAtLeast } from './versions.ts';

const NAMES = ['ninja', 'ninja-build', 'samu'];
const OLDEST = '1.8.2';
const requirement = { kind: 'program', name: 'ninja' } as const;

async function packagedNinja(): Promise<string | undefined> {
  try {
    const path = forwardSlashes((await import('ninja-runtime')).default());
    if (!isExecutable(path)) setMode(path, 0o755);
    return path;
  } catch {
    // npm has none for this platform.
    return undefined;
  }
}

/** What is wrong with this Ninja, if anything. */
async function faultOf(path: string, probes: Probes): Promise<string | undefined> {
  const { status, stdout, stderr } = await probes.runHelper({ command: [path, '--version'], inputs: {} });
  if (status !== 0) return `${path} does not run: ${stderr.trim()}`;
  if (!/^\s*\d+\.\d/.test(stdout)) return `${path} is not Ninja: its --version gives no version number first`;
  return isAtLeast(stdout, OLDEST) ? undefined : `${path} is version ${stdout.trim()}, and ${OLDEST} is needed`;
}

export async function findNinja(
  wanted: string | undefined,
  { session: { env }, cwd }: StageContext,
  probes: Probes,
): Promise<string> {
  const named = wanted || env.NINJA;
  if (named) {
    const path = findOnPath(commandOf(named, cwd)[0] ?? '', env);
    const fault = path ? await faultOf(path, probes) : `there is no program "${named}"`;
    if (path && !fault) return path;
    const origin = wanted ? '--ninja' : 'NINJA';
    fail(`${origin}: ${fault}`, { remedy: `Without ${origin}, tsconfigure finds a Ninja or brings its own.` });
  }
  const faults: string[] = [];
  // npx puts the packaged Ninja's Node wrapper first on the PATH, where it would hide the system's.
  const system = { ...env, PATH: env.PATH?.replace(/node_modules[\\/]\.bin/g, 'node_modules') };
  for (const name of [...NAMES, undefined]) {
    const path = name ? findOnPath(name, system) : await packagedNinja();
    if (!path) continue;
    const fault = await faultOf(path, probes);
    if (!fault) return path;
    faults.push(fault);
  }
  const notes = faults.map((message) => ({ message }));
  const hasOne = NAMES.some((name) => findOnPath(name, system));
  const remedy = `Name Ninja ${OLDEST} or later with --ninja=PROGRAM.`;
  return fail('there is no usable Ninja, on the system or from npm', {
    notes,
    ...(hasOne ? { remedy } : { requirement }),
  });
}
