/** Answers shared between runs and build directories. One is used only while all its inputs are unchanged. */
import { type Diagnostic, diagnosticOf, systemErrorCode } from '../../host/diagnostics.ts';
import { VERSION } from '../../host/installation.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import type { Ticket } from '../scheduler.ts';
import type { ProbeOptions } from '../types.ts';
import {
  CACHE_FORMAT,
  type CacheFile,
  cacheDirectory,
  cacheLimitBytes,
  ignoringSystemErrors,
  markUsed,
  readCacheFile,
  trimCache,
  writeCacheFile,
} from './folder.ts';
import { digestOf, type Input, type Stamp, Stamps } from './stamps.ts';

/** The inputs of one process. */
type StampSet = Stamp[];

/** All that an answer rests on. Undefined where that is not known, and then the answer is not stored. */
export type Basis = readonly StampSet[] | undefined;

export interface Founded<T> {
  readonly value: T;
  readonly basis: Basis;
}

export function joinBases(...bases: readonly Basis[]): Basis {
  return bases.includes(undefined) ? undefined : [...new Set(bases.flatMap((basis) => basis ?? []))];
}

/** Answers that are used together, and so are stored in one file: those of one tool in one environment. */
export interface Shelf {
  readonly label: string;
  readonly identity: unknown;
}

type Entries = Map<string, { readonly value: unknown; readonly basis: readonly StampSet[] }>;

interface OpenShelf {
  readonly label: string;
  readonly stored: Entries;
  readonly used: Entries;
  readonly dropped: Set<string>;
  /** The answers that are being worked out. */
  readonly pending: Map<string, { readonly result: Promise<unknown>; readonly ticket: Ticket | undefined }>;
  changed: boolean;
}

interface Asking {
  /** That of the work in `compute`, so that a later caller who waits for it can hurry it. */
  readonly ticket?: Ticket;
  /** Called as soon as it is clear that the answer takes a process. */
  readonly onMiss?: () => void;
}

/** About ten configurations of a large project. Every run parses the whole file. */
const ENTRIES_PER_SHELF = 2500;

function readEntries(path: string): Entries {
  const file = readCacheFile(path);
  if (file?.format !== CACHE_FORMAT) return new Map();
  const sets = file.sets.map((indices) => indices.map((index) => file.stamps[index] as Stamp));
  return new Map(
    file.entries.map(([key, indices, value]) => [key, { value, basis: indices.map((index) => sets[index] ?? []) }]),
  );
}

/** Numbers values in order of first use; values with the same text share a number. */
function numbering<T extends object, Stored>(store: (value: T) => Stored): { list: Stored[]; of(value: T): number } {
  const list: Stored[] = [];
  const byIdentity = new Map<T, number>();
  const byText = new Map<string, number>();
  const of = (value: T): number => {
    let index = byIdentity.get(value);
    if (index === undefined) {
      const stored = store(value);
      const text = String(stored);
      index = byText.get(text) ?? list.push(stored) - 1;
      byText.set(text, index);
      byIdentity.set(value, index);
    }
    return index;
  };
  return { list, of };
}

function pack(label: string, all: Entries): CacheFile {
  const stamps = numbering((stamp: Stamp) => stamp);
  const sets = numbering((set: StampSet) => set.map(stamps.of));
  const entries = [...all]
    .slice(-ENTRIES_PER_SHELF)
    .map(([key, { value, basis }]) => [key, basis.map(sets.of), value] as const);
  return { label, stamps: stamps.list, sets: sets.list, entries };
}

export class Cache {
  /** How many answers had to be worked out so far. */
  misses = 0;
  readonly stamps: Stamps;
  /** Undefined when caching is off. */
  readonly #directory: string | undefined;
  readonly #limitBytes: number;
  readonly #dropping: boolean;
  readonly #shelves = new Map<string, OpenShelf>();
  readonly #confirmedSets = new Set<StampSet>();
  readonly #confirmedStamps = new Set<Stamp>();
  readonly #taken = new Set<Stamp>();

  constructor({ env, buildDir }: Session, use: ProbeOptions['cache']) {
    this.#dropping = use === 'drop';
    this.stamps = new Stamps(env, buildDir);
    this.#directory = use ? ignoringSystemErrors(() => cacheDirectory(env)) : undefined;
    this.#limitBytes = cacheLimitBytes(env);
  }

  /** Whether new answers are kept. */
  get enabled(): boolean {
    return this.#directory !== undefined && !this.#dropping;
  }

  beginChanges(): void {
    this.stamps.beginChanges();
  }

  /** After this, the inputs of each answer are looked at again before it is used. */
  endChanges(): void {
    this.stamps.endChanges();
    this.#confirmedSets.clear();
    this.#confirmedStamps.clear();
  }

  /** Records the state of what a process that started at `readAt` has read. `list` gives nothing if it cannot tell. */
  observe(readAt: number, list: () => Iterable<Input> | undefined): Basis {
    const inputs = this.enabled ? ignoringSystemErrors(list) : undefined;
    if (!inputs) return undefined;
    const set: StampSet = [];
    for (const input of new Set(inputs)) {
      const stamp = this.stamps.take(input, readAt);
      if (!stamp) return undefined;
      set.push(stamp);
      this.#taken.add(stamp);
    }
    return [set];
  }

  async remember<T>(
    shelf: Shelf,
    key: unknown,
    compute: () => Promise<Founded<T>>,
    { ticket, onMiss }: Asking = {},
  ): Promise<Founded<T>> {
    const work = (): Promise<Founded<T>> => {
      this.misses++;
      onMiss?.();
      return compute();
    };
    if (this.#directory === undefined) return work();
    const open = this.#open(this.#directory, shelf);
    const name = digestOf(JSON.stringify(key));
    if (this.#dropping) {
      open.dropped.add(name);
      open.changed ||= open.stored.has(name);
      return work();
    }
    // It was asked before files changed. Its inputs will tell whether its answer stands.
    const earlier = open.pending.get(name);
    if (earlier) {
      onMiss?.();
      if (ticket) earlier.ticket?.addAsker(ticket);
      await earlier.result.catch(() => {});
    }
    const entry = open.used.get(name) ?? open.stored.get(name);
    if (entry?.basis.every((set) => this.#holds(set, open))) {
      open.used.set(name, entry);
      return { value: entry.value as T, basis: entry.basis };
    }
    const result = work()
      .then(({ value, basis }) => {
        if (basis) open.used.set(name, { value, basis });
        open.changed ||= basis !== undefined;
        return { value, basis };
      })
      .finally(() => open.pending.delete(name));
    open.pending.set(name, { result, ticket });
    return result;
  }

  /** For a value that follows from its key alone. Each has a file of its own, and comes back as plain JSON. */
  derive<T>(label: string, key: unknown, compute: () => T): T {
    if (this.#directory === undefined || this.#dropping) return compute();
    const open = this.#open(this.#directory, { label, identity: key });
    const entry = open.used.get(label) ?? open.stored.get(label) ?? { value: compute(), basis: [] };
    open.used.set(label, entry);
    open.changed ||= !open.stored.has(label);
    return entry.value as T;
  }

  /** Returns what kept it from being saved. */
  save(): Diagnostic | undefined {
    const directory = this.#directory;
    if (directory === undefined) return undefined;
    const outdated = new Set([...this.#taken].filter((stamp) => !this.stamps.stillHolds(stamp)));
    const isCurrent = (set: StampSet): boolean => outdated.size === 0 || !set.some((stamp) => outdated.has(stamp));
    try {
      for (const [path, { label, used, dropped, changed }] of this.#shelves) {
        if (!changed) {
          ignoringSystemErrors(() => markUsed(path));
          continue;
        }
        // Reading again keeps what another run has stored meanwhile. Losing that race only loses entries.
        const entries = readEntries(path);
        for (const name of dropped) entries.delete(name);
        for (const [name, entry] of used) {
          entries.delete(name);
          if (entry.basis.every(isCurrent)) entries.set(name, entry);
        }
        writeCacheFile(path, pack(label, entries));
      }
      if ([...this.#shelves.values()].some(({ changed }) => changed)) trimCache(directory, this.#limitBytes);
      return undefined;
    } catch (error) {
      if (!systemErrorCode(error)) throw error;
      return diagnosticOf(error);
    }
  }

  #open(directory: string, { label, identity }: Shelf): OpenShelf {
    // What a tool can read depends on its user.
    const owner = [CACHE_FORMAT, VERSION, process.getuid?.(), label, identity];
    const path = join(directory, `probes-${digestOf(JSON.stringify(owner))}.cache`);
    let open = this.#shelves.get(path);
    if (!open) {
      open = {
        label,
        stored: readEntries(path),
        used: new Map(),
        dropped: new Set(),
        pending: new Map(),
        changed: false,
      };
      this.#shelves.set(path, open);
    }
    return open;
  }

  #holds(set: StampSet, shelf: OpenShelf): boolean {
    if (this.#confirmedSets.has(set)) return true;
    let lasting = true;
    for (const [index, stamp] of set.entries()) {
      if (this.#confirmedStamps.has(stamp)) continue;
      const current = this.stamps.confirm(stamp);
      if (!current) return false;
      if (current !== stamp) {
        set[index] = current;
        shelf.changed = true;
      } else if (this.stamps.isVolatile(stamp[0])) lasting = false;
      else this.#confirmedStamps.add(stamp);
    }
    if (lasting) this.#confirmedSets.add(set);
    return true;
  }
}
