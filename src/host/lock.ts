/**
 * Keeps two runs out of one directory. Each contender leaves a claim and then looks for others, so there is no moment
 * at which a dead run's lock is taken over, and two can never both go on.
 */
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemErrorCode } from './diagnostics.ts';
import { listDirectory, remove, stat, touch } from './files.ts';
import { join } from './paths.ts';

const HEARTBEAT_MS = 2000;
/** A process of another machine or container cannot be asked about, and a process number may be reused. */
const SILENCE_MS = 30_000;

const host = (): string => encodeURIComponent(hostname());
let claims = 0;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

function isAlive(directory: string, claim: string): boolean {
  const [, pid, machine] = /^(\d+)\.\d+@(.*)$/.exec(claim) ?? [];
  const recent = Date.now() - (stat(join(directory, claim))?.mtimeMs ?? 0) < SILENCE_MS;
  if (recent && pid !== undefined && (machine !== host() || isRunning(Number(pid)))) return true;
  remove(join(directory, claim));
  return false;
}

/** Waits its turn, and returns the function that gives the lock up. */
export async function lock(directory: string, onWait: (pid: string) => void): Promise<() => void> {
  const own = `${process.pid}.${claims++}@${host()}`;
  const path = join(directory, own);
  for (let round = 0; ; round++) {
    touch(path);
    const rival = listDirectory(directory).find(({ name }) => name !== own && isAlive(directory, name));
    if (!rival) break;
    remove(path);
    if (round === 2) onWait(rival.name.replace(/\..*/, ''));
    await sleep(20 + Math.random() * 100);
  }
  const heartbeat = setInterval(() => stat(path) && touch(path), HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    remove(path);
  };
}
