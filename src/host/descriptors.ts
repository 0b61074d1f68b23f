/**
 * The descriptors above 2 that the caller left open, such as a log or make's jobserver. A shell script hands them on.
 * Node marks the low ones close-on-exec as it starts, and opens its own in the gaps between them.
 */
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';

interface Descriptor {
  readonly number: number;
  /** A path, or a name such as `pipe:[4711]`. */
  readonly target: string;
}

/** A pipe that has exactly its two ends in this process. */
interface Pair {
  readonly inode: number;
  readonly ends: readonly [number, number];
}

const FOLDER = process.platform === 'linux' ? '/proc/self/fd' : '/dev/fd';
const POLLER = 'anon_inode:[eventpoll]';
const WAKER = 'anon_inode:[eventfd]';
const NON_BLOCKING = 0o4000;
const CLOSE_ON_EXEC = 0o2000000;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function hasFlag(number: number, flag: number): boolean {
  const text = attempt(() => readFileSync(`/proc/self/fdinfo/${number}`, 'latin1')) ?? '';
  return (Number.parseInt(/^flags:\s*(\d+)/m.exec(text)?.[1] ?? '0', 8) & flag) !== 0;
}

function pairsAmong(open: readonly Descriptor[]): Pair[] {
  const pipes = new Set(open.map(({ target }) => target).filter((target) => target.startsWith('pipe:')));
  return [...pipes].flatMap((pipe): Pair[] => {
    const [first, second, third] = open.filter(({ target }) => target === pipe);
    if (!first || !second || third) return [];
    return [{ inode: Number(pipe.slice('pipe:['.length, -1)), ends: [first.number, second.number] }];
  });
}

/**
 * Each event loop opens a poller, a non-blocking pipe for signals, and a waker, in that order. The first also opens a
 * blocking pipe as a lock, just before the other. The caller's pipes can lie among these.
 */
function pipesOfNode(open: readonly Descriptor[]): Pair[] {
  const pollers = open.filter(({ target }) => target === POLLER);
  const pairs = pairsAmong(open);
  if (pairs.length <= pollers.length + 1) return pairs;
  const loops = pollers.map(({ number: start }) => {
    const end = open.find(({ number, target }) => number > start && target === WAKER)?.number ?? start;
    return pairs.filter(({ ends }) => ends[0] > start && ends[1] < end);
  });
  const forSignals = loops.flat().filter(({ ends }) => ends.every((number) => hasFlag(number, NON_BLOCKING)));
  // The kernel numbers pipes as they are made.
  const distance = ({ inode }: Pair): number => Math.min(...forSignals.map((pair) => Math.abs(pair.inode - 1 - inode)));
  const locks = loops.flat().filter(({ ends }) => !ends.some((number) => hasFlag(number, NON_BLOCKING)));
  return [...forSignals, ...locks.sort((a, b) => distance(a) - distance(b)).slice(0, 1)];
}

function inheritedAmong(numbers: readonly number[]): number[] {
  // Elsewhere nothing tells Node's pipes from the caller's, but Node keeps no file open.
  if (process.platform !== 'linux') return numbers.filter((number) => attempt(() => fstatSync(number).isFile()));
  const open = numbers.flatMap((number): Descriptor[] => {
    const target = attempt(() => readlinkSync(`${FOLDER}/${number}`));
    return target === undefined ? [] : [{ number, target }];
  });
  const own = pipesOfNode(open).flatMap(({ ends }) => ends);
  return open
    .filter(({ number, target }) => !target.startsWith('anon_inode:') && !own.includes(number))
    .map(({ number }) => number)
    .filter((number) => hasFlag(number, CLOSE_ON_EXEC));
}

let openAtStart: readonly number[] = [];
let slots: readonly (number | 'ignore')[] | undefined;

/** Must run before this process opens anything or touches its standard streams, which open descriptors too. */
export function noteOpenDescriptors(): void {
  // A parent's channel for messages is Node's own as well.
  if (process.platform === 'win32' || process.channel) return;
  attempt(() => {
    // The listing shows its own descriptor, which has the lowest free number.
    const lowestFree = openSync(FOLDER, 'r');
    closeSync(lowestFree);
    const numbers = readdirSync(FOLDER).map(Number);
    openAtStart = numbers.filter((number) => number > 2 && number !== lowestFree).sort((a, b) => a - b);
  });
}

/** What follows the three standard streams in a child's `stdio`. A run that starts no program never works it out. */
export function inheritedSlots(): readonly (number | 'ignore')[] {
  if (!slots) {
    const inherited = inheritedAmong(openAtStart);
    const length = Math.max(2, ...inherited) - 2;
    slots = Array.from({ length }, (_, index) => (inherited.includes(index + 3) ? index + 3 : 'ignore'));
  }
  return slots;
}
