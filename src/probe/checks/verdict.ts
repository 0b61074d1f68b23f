import type { Founded } from '../cache/cache.ts';
import type { Ticket } from '../scheduler.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Answer } from '../types.ts';
import type { JointLinker } from './joint-link.ts';
import type { Job } from './plan.ts';
import type { Runner } from './runner.ts';
import { compileErrors } from './traces.ts';

/** The part of an answer that is stored. It must not show whether the check ran alone or in a batch. */
export type Verdict = Founded<Pick<Answer, 'ok' | 'output' | 'number' | 'text' | 'run'>>;

export interface Tools {
  readonly runner: Runner;
  readonly linker: JointLinker;
  readonly toolchain: Toolchain;
}

/** A check's place in a batch. Checks with equal keys can share a run, which `attempt` of any of them makes. */
export interface Share<Item> {
  readonly key: unknown;
  readonly item: Item;
  /** The run takes long, and should start early. */
  readonly slow?: boolean;
  attempt(items: readonly Item[], ticket: Ticket): Promise<readonly (Verdict | undefined)[]>;
}

export const batchTitle = (job: Job, items: readonly unknown[]): string =>
  items.length === 1 ? job.title : `${items.length} checks like ${job.title}`;

/** The first error, without its place in a generated program, and without hints that depend on what else it held. */
export function gist(messages: string): string {
  return compileErrors(messages)[0]?.text.replace(/; did you mean .*/, '') ?? messages;
}

/** Flags under which the output of a shared run cannot be read member by member. */
export function hidesMessages({ compiler, before, after }: Job): boolean {
  return [...compiler.command, ...before, ...after].some((arg) =>
    /^(?:-w$|@|-Wfatal-errors|-fmax-errors|-ferror-limit|-fdiagnostics-(?:format|color)|-fcolor-diagnostics|-fmessage-length)/.test(
      arg,
    ),
  );
}

export function warningsAreErrors({ compiler, after }: Job): boolean {
  return [...compiler.command, ...after].some((arg) => arg === '-Werror' || arg === '-pedantic-errors');
}
