import type { Founded } from '../cache/cache.ts';
import type { Ticket } from '../scheduler.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Answer } from '../types.ts';
import type { Workshop } from '../workshop.ts';
import type { JointLinker } from './joint-link.ts';
import type { Job } from './plan.ts';
import type { Runner } from './runner.ts';

/** The part of an answer that is stored. It must not show whether the check ran alone or in a batch. */
export type Verdict = Founded<
  Pick<Answer, 'ok' | 'output' | 'text' | 'run' | 'failure'> & {
    /** The number in decimal, since JSON has no 64-bit integers. */
    readonly digits?: string;
    /** Of a function that was not found: a built-in of that name has been ruled out as well. */
    readonly notBuiltIn?: boolean;
  }
>;

export interface Tools {
  readonly workshop: Workshop;
  readonly runner: Runner;
  /** Absent where each program must be linked on its own. */
  readonly linker: JointLinker | undefined;
  readonly toolchain: Toolchain;
}

/** A check's place in a batch. Checks with equal keys can share a run, which `attempt` of any of them makes. */
export interface Share<Item> {
  readonly key: unknown;
  readonly item: Item;
  /** The run takes long, and should start early. */
  readonly slow?: boolean;
  /** It saves runs even for one item, and so is tried before that item's own check. */
  readonly worthOne?: boolean;
  attempt(items: readonly Item[], ticket: Ticket): Promise<readonly (Verdict | undefined)[]>;
}

export const batchTitle = (job: Job, items: readonly unknown[]): string =>
  items.length === 1 ? job.title : `${items.length} checks like ${job.title}`;
