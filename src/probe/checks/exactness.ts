/** The shortcuts that one compiler run may not take, for its toolchain and its flags. */
import { declinedByFlags, declinedByLinker } from '../shortcuts/declined.ts';
import { type Flag, readFlags } from '../shortcuts/flags.ts';
import type { Toolchain } from '../toolchain/toolchains.ts';
import type { Declined } from '../types.ts';
import type { Job } from './plan.ts';

/** With those that are part of the compiler's command. */
export const flagsOf = ({ compiler, before, after }: Job): Flag[] =>
  readFlags([...compiler.command.slice(1), ...before, ...after]);

export function declinedFor(job: Job, toolchain: Toolchain, flags: readonly Flag[] = flagsOf(job)): Declined[] {
  const byLinker = job.mode === 'link' ? declinedByLinker(toolchain.linker.id) : [];
  return [...toolchain.declined, ...declinedByFlags(flags), ...byLinker];
}
