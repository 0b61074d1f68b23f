/** The outcome of a configure run for machines: `--json`, and annotations and a step summary on GitHub Actions. */
import { type Diagnostic, DiagnosticError, diagnosticOf } from '../host/diagnostics.ts';
import type { Reporter } from '../host/session.ts';
import type { Trace } from '../host/trace.ts';
import { printJson } from './arguments.ts';
import { annotate, onGitHub } from './github.ts';

interface Audience {
  readonly json: boolean;
}

/** On GitHub Actions, warnings become annotations too. */
export function withAnnotations(reporter: Reporter): Reporter {
  return {
    ...reporter,
    warning(diagnostic) {
      reporter.warning(diagnostic);
      annotate('warning', diagnostic);
    },
  };
}

export async function reportSuccess({
  buildDir,
  trace,
  json,
}: Audience & { buildDir: string; trace: Trace }): Promise<void> {
  if (!json && !onGitHub()) return;
  printJson({ buildDir, spans: trace.spans.length });
}

/** The caller still prints the error for people. */
export function reportFailure(error: unknown, { json }: Audience): void {
  const first: Diagnostic = diagnosticOf(error) ?? { message: `internal error: ${String(error)}` };
  const errors = [first, ...(error instanceof DiagnosticError ? error.others : [])];
  for (const found of errors) annotate('error', found);
  if (json) printJson({ errors });
}
