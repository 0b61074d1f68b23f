import type { Problem } from './model.ts';

/** One target's device configuration, as a run solved it. */
export interface DeviceConfiguration {
  readonly target: string;
  readonly problem: Problem;
  /** The id of the cause of the call that asked for it, and so the origin of the problem's `given` facts. */
  readonly cause: number;
}

/** What a run has solved, with the text of every file read, so that the same answers can be explained later. */
export interface SolvedDevices {
  readonly configurations: DeviceConfiguration[];
  readonly texts: Map<string, string>;
}

/** A slot of the run's state. */
export const solvedDevices = (): SolvedDevices => ({ configurations: [], texts: new Map() });
