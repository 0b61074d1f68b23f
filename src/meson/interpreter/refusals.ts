/** The errors that stop a run for want of something, and the calls that raised them. */
import type { Cause, CauseId } from '../../graph/causes.ts';
import { type Diagnostic, DiagnosticError } from '../../host/diagnostics.ts';
import type { Context } from './context.ts';

/** A project's own refusal, from `error()`, `assert()` or a feature's `require()`. */
export class Refusal extends DiagnosticError {}

/** Adds to an error what led to it. `call` is the cause of the call that raised it. */
export type Explainer = (diagnostic: Diagnostic, causes: readonly Cause[], call: CauseId) => Promise<Diagnostic>;

export const isUnmetNeed = (error: unknown): error is DiagnosticError =>
  error instanceof Refusal || (error instanceof DiagnosticError && error.diagnostic.requirement !== undefined);

const raisingCalls = new WeakMap<DiagnosticError, CauseId>();

/** An error also passes through each `subdir()` around it, so the first call counts. */
export function withCause(error: unknown, context: Context): unknown {
  if (isUnmetNeed(error) && !raisingCalls.has(error)) raisingCalls.set(error, context.cause());
  return error;
}

export const raisingCall = (error: DiagnosticError): CauseId | undefined => raisingCalls.get(error);
