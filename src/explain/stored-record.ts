/** What a configure run leaves for `why`, `doctor`, `diff`, `kconfig` and `report`. */
import type { CheckReason } from '../configure/reasons.ts';
import type { CauseId } from '../graph/causes.ts';
import { storedFile } from '../host/stored.ts';
import type { DeviceConfiguration } from '../kconfig/recorded.ts';
import type { PackedCauses } from './packed-causes.ts';
import { fromFormat1 } from './record-format-1.ts';

/** A file that `configure_file()` wrote from configuration data. */
export interface Header {
  /** Relative to the build directory. */
  readonly path: string;
  readonly macros: readonly (readonly [name: string, value: string | boolean, cause: CauseId | null])[];
}

/** A static library that nothing links. Only the objects that other targets take from it are ever compiled. */
export interface Pool {
  /** The library's id. */
  readonly id: string;
  /** Absolute paths. */
  readonly sources: readonly string[];
  /** Each target's file name, with the positions of the sources that it takes. */
  readonly takers: readonly (readonly [name: string, sources: readonly number[]])[];
}

export interface BuildRecord {
  readonly causes: PackedCauses;
  /** How many of them, the first ones, are those of the tree's script. */
  readonly scriptCauses?: number;
  readonly headers: readonly Header[];
  readonly pools: readonly Pool[];
  /** The call that declared each build target, in their order. */
  readonly declarations: readonly (CauseId | null)[];
  /** Every meson.build that was evaluated. */
  readonly buildFiles: readonly string[];
  /** The configure stage's own checks. */
  readonly checks: readonly CheckReason[];
  readonly devices: readonly DeviceConfiguration[];
  /** The Kconfig and device files as they were, by path. */
  readonly deviceFiles: Readonly<Record<string, string>>;
}

export const storedRecord = storedFile<BuildRecord>('record', 2, { 1: fromFormat1 });

/** The trace of the last run. It holds timings, so it stands with the logs. */
export const TIMELINE = 'meson-logs/timeline.json';
