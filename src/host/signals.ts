/**
 * Ctrl-C, SIGTERM and SIGHUP. A listener is heard only between turns of the event loop, so there is one only while
 * something needs tidying up, and long work in that time takes turns. Otherwise the signal itself ends the process.
 */
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TURN_MS = 100;

export type Interrupt = (typeof SIGNALS)[number];
/** Returns whether the signal ends the work. */
type Catcher = (signal: Interrupt) => boolean;

const cleanups = new Set<{ readonly run: () => void }>();
let catcher: Catcher | undefined;
let caught: Interrupt | undefined;
let ownsSignals = false;
let listening = false;
let turnDueAt = 0;

/** In milliseconds. The first use of `performance` would load several of Node's modules. */
const now = (): number => process.uptime() * 1000;

const statusOf = (signal: Interrupt): number => 128 + constants.signals[signal];

function interrupt(signal: Interrupt): void {
  if (catcher) {
    if (catcher(signal)) caught ??= signal;
    return;
  }
  for (const { run } of [...cleanups].reverse()) {
    try {
      run();
    } catch {
      // What is left, the next run tidies up.
    }
  }
  process.removeAllListeners(signal);
  // A calling shell must see the signal, to end its own loop. The first process of a container outlives it.
  process.kill(process.pid, signal);
  process.exit(statusOf(signal));
}

function listenIfNeeded(): void {
  const needed = ownsSignals && (cleanups.size > 0 || catcher !== undefined);
  if (needed === listening) return;
  listening = needed;
  for (const signal of SIGNALS) process[needed ? 'on' : 'off'](signal, interrupt);
}

/** For the command. A program that imports tsconfigure keeps its signals to itself. */
export function takeOverSignals(): void {
  ownsSignals = true;
}

/** Runs `cleanup` before a signal ends the process, the latest first. Returns the function that withdraws it. */
export function onInterrupt(cleanup: () => void): () => void {
  const entry = { run: cleanup };
  cleanups.add(entry);
  listenIfNeeded();
  return () => {
    cleanups.delete(entry);
    listenIfNeeded();
  };
}

/** Runs `work` while the signals call `handler` and do not end this process. */
export async function whileCatchingSignals<T>(handler: Catcher, work: () => Promise<T>): Promise<T> {
  const outer = catcher;
  catcher = handler;
  listenIfNeeded();
  try {
    return await work();
  } finally {
    catcher = outer;
    listenIfNeeded();
  }
}

/** The exit status that tells of a signal that was caught, and has ended the work. */
export const interruptedStatus = (): number | undefined => caught && statusOf(caught);

const nextImmediate = (): Promise<void> => new Promise((resume) => setImmediate(resume));

/** Lets any signal that has come be heard. One immediate may run before the loop has looked for events. */
export async function hearSignals(): Promise<void> {
  await nextImmediate();
  await nextImmediate();
  turnDueAt = now() + TURN_MS;
}

/** For a loop that may run long without waiting. It is a promise only a few times a second. */
export function takeTurn(): Promise<void> | undefined {
  return now() < turnDueAt ? undefined : hearSignals();
}

/** Calls `action` for each item, however many there are, and stays open to signals. */
export async function takingTurns<T>(items: readonly T[], action: (item: T, index: number) => unknown): Promise<void> {
  for (let index = 0; index < items.length; index++) {
    action(items[index] as T, index);
    const turn = takeTurn();
    if (turn) await turn;
  }
}
