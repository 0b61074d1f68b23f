/** How many compiles to start at once when a launcher spreads them over other machines. */
import { availableParallelism } from 'node:os';
import type { Environment } from '../host/environment.ts';
import { basename } from '../host/paths.ts';
import { run } from '../host/process.ts';

const QUERY_TIMEOUT_MS = 5000;
/** Only Icecream's scheduler knows its cluster. Each local core can preprocess for about this many remote ones. */
const ICECREAM_JOBS_PER_CORE = 4;

async function numberFrom(command: readonly string[], pattern: RegExp, env: Environment): Promise<number> {
  const { stdout } = await run(command, { env, timeoutMs: QUERY_TIMEOUT_MS });
  return Number(pattern.exec(stdout)?.[1] ?? 0);
}

function capacityOf(launcher: string, env: Environment): number | Promise<number> {
  switch (basename(launcher).replace(/\.exe$/i, '')) {
    case 'distcc':
      return numberFrom([launcher, '-j'], /^(\d+)\s*$/, env);
    case 'sccache':
      return numberFrom([launcher, '--dist-status'], /"num_cpus":\s*(\d+)/, env);
    case 'icecc':
      return ICECREAM_JOBS_PER_CORE * availableParallelism();
    case 'ccache':
      return clusterCapacity((env.CCACHE_PREFIX ?? '').split(' ').filter(Boolean), { ...env, CCACHE_PREFIX: '' });
    default:
      return 0;
  }
}

async function clusterCapacity(launchers: readonly string[], env: Environment): Promise<number> {
  return Math.max(0, ...(await Promise.all([...new Set(launchers)].map((launcher) => capacityOf(launcher, env)))));
}

/** Nothing when Ninja's own choice, two more than the local cores, is at least as large. */
export async function clusterJobs(launchers: readonly string[], env: Environment): Promise<number | undefined> {
  const capacity = await clusterCapacity(launchers, env);
  return capacity > availableParallelism() + 2 ? capacity : undefined;
}
