/** Finds and ends what a child has started in its turn, where no process group holds them together. */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { onWindows } from './paths.ts';

const POLL_MS = 20;

type Row = readonly [pid: string, state: string, parent: string];

function rowsOfProc(): Row[] {
  return readdirSync('/proc').flatMap((pid): Row[] => {
    if (!/^\d+$/.test(pid)) return [];
    try {
      const text = readFileSync(`/proc/${pid}/stat`, 'latin1');
      const [state = '', parent = ''] = text.slice(text.lastIndexOf(')') + 2).split(' ');
      return [[pid, state, parent]];
    } catch {
      return [];
    }
  });
}

function rowsOfPs(): Row[] {
  const { execFileSync } = createRequire(import.meta.filename)(
    'node:child_process',
  ) as typeof import('node:child_process');
  return execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'stat=', '-o', 'ppid='], { encoding: 'latin1' })
    .split('\n')
    .map((line) => {
      const [pid = '', state = '', parent = ''] = line.trim().split(/\s+/);
      return [pid, state, parent];
    });
}

/** The parent of each running process. Empty where the system does not tell. */
function parents(): Map<number, number> {
  if (onWindows) return new Map();
  try {
    const rows = process.platform === 'linux' ? rowsOfProc() : rowsOfPs();
    return new Map(rows.flatMap(([pid, state, parent]) => (state.startsWith('Z') ? [] : [[+pid, +parent]])));
  } catch {
    return new Map();
  }
}

/** The processes, each before its descendants. */
export function withDescendants(roots: readonly number[]): number[] {
  const table = parents();
  const found = new Set(roots);
  for (const ancestor of found) for (const [pid, parent] of table) if (parent === ancestor) found.add(pid);
  return [...found];
}

/** A negative number names a process group. */
export function signalEach(pids: readonly number[], signal: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has ended by itself.
    }
  }
}

/** Asks first, so that a program such as git removes its lock files. It blocks, for use just before the process ends. */
export function endTrees(roots: readonly number[], graceMs: number): void {
  const deadline = performance.now() + graceMs;
  let running = withDescendants(roots);
  signalEach(running, 'SIGTERM');
  while (running.length > 0 && performance.now() < deadline) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
    const table = parents();
    running = running.filter((pid) => table.has(pid));
  }
  if (running.length > 0) signalEach(withDescendants(running), 'SIGKILL');
}
