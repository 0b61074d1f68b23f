/** Answers shared between runs and build directories. One is used only while all its inputs are unchanged. */
import { VERSION } from '../../host/installation.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import {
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
  changed: boolean;
}

/** About ten configurations of a large project. Every run parses the whole file. */
const ENTRIES_PER_SHELF = 2500;

function unpack(file: CacheFile | undefined): Entries {
  if (!file) return new Map();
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
  readonly #shelves = new Map<string, OpenShelf>();
  readonly #confirmedSets = new Set<StampSet>();
  readonly #confirmedStamps = new Set<Stamp>();
  readonly #taken = new Set<Stamp>();

  constructor({ env, buildDir }: Session, enabled: boolean) {
    this.stamps = new Stamps(env, buildDir);
    this.#directory = enabled ? ignoringSystemErrors(() => cacheDirectory(env)) : undefined;
    this.#limitBytes = cacheLimitBytes(env);
  }

  get enabled(): boolean {
    return this.#directory !== undefined;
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

  async remember<T>(shelf: Shelf, key: unknown, compute: () => Promise<Founded<T>>): Promise<Founded<T>> {
    const open = this.#directory === undefined ? undefined : this.#open(this.#directory, shelf);
    const name = digestOf(JSON.stringify(key));
    const entry = open?.stored.get(name);
    if (open && entry?.basis.every((set) => this.#holds(set, open))) {
      open.used.set(name, entry);
      return { value: entry.value as T, basis: entry.basis };
    }
    this.misses++;
    const result = await compute();
    if (open && result.basis) {
      open.used.set(name, { value: result.value, basis: result.basis });
      open.changed = true;
    }
    return result;
  }

  save(): void {
    const directory = this.#directory;
    if (directory === undefined) return;
    const outdated = new Set([...this.#taken].filter((stamp) => !this.stamps.stillHolds(stamp)));
    const isCurrent = (set: StampSet): boolean => outdated.size === 0 || !set.some((stamp) => outdated.has(stamp));
    ignoringSystemErrors(() => {
      for (const [path, { label, used, changed }] of this.#shelves) {
        if (!changed) {
          markUsed(path);
          continue;
        }
        // Reading again keeps what another run has stored meanwhile. Losing that race only loses entries.
        const entries = unpack(readCacheFile(path));
        for (const [name, entry] of used) {
          entries.delete(name);
          if (entry.basis.every(isCurrent)) entries.set(name, entry);
        }
        writeCacheFile(path, pack(label, entries));
      }
      if ([...this.#shelves.values()].some(({ changed }) => changed)) trimCache(directory, this.#limitBytes);
    });
  }

  #open(directory: string, { label, identity }: Shelf): OpenShelf {
    const path = join(directory, `probes-${digestOf(JSON.stringify([VERSION, label, identity]))}.cache`);
    let open = this.#shelves.get(path);
    if (!open) {
      open = { label, stored: unpack(readCacheFile(path)), used: new Map(), changed: false };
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
