import { failUsage } from '../host/diagnostics.ts';
import { didYouMean } from '../host/suggest.ts';
import type { Build } from './build.ts';

export interface Question {
  readonly build: Build;
  /** Keep every link, and not only those that decided. */
  readonly all?: boolean | undefined;
  /** The emulator target to answer for. */
  readonly target?: string | undefined;
}

/** The system targets that a question is about. */
export const targetsAsked = ({ build, target }: Question): string[] =>
  build.systemTargets.filter((known) => target === undefined || known === target);

export function checkTarget(target: string | undefined, known: readonly string[]): void {
  if (target === undefined || known.includes(target)) return;
  const near = didYouMean(target, known) ?? didYouMean(`${target}-softmmu`, known);
  failUsage(`${target} is not among the targets here`, { remedy: near ?? `They are: ${known.join(', ') || 'none'}.` });
}
