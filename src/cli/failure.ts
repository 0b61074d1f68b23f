/** Tells the user what went wrong, and which packages would mend it. */
import { DiagnosticError, diagnosticOf, UsageError } from '../host/diagnostics.ts';
import { VERSION } from '../host/installation.ts';
import { alteredStoredFile } from '../host/stored.ts';
import { formatDiagnostic, printError } from './terminal.ts';

/** `args` are the configuration's flags. Returns the exit status. */
export async function printFailure(error: unknown, args: readonly string[]): Promise<number> {
  const diagnostic = diagnosticOf(error) ?? alteredStoredFile();
  if (diagnostic) {
    const others = error instanceof DiagnosticError ? error.others : [];
    printError([diagnostic, ...others].map((found) => formatDiagnostic(found)).join('\n\n'));
    const { installAdvice, thisPackageHost } = await import('../explain/requirements.ts');
    const advice = installAdvice([diagnostic, ...others], thisPackageHost(args));
    if (advice) printError(`\n${advice}`);
    return error instanceof UsageError ? 2 : 1;
  }
  const remedy = `This is a fault in tsconfigure ${VERSION}. Please report it, with the output of a run with TSCONFIGURE_DEBUG=1.`;
  const notes = process.env.TSCONFIGURE_DEBUG && error instanceof Error ? [{ message: error.stack ?? '' }] : [];
  printError(formatDiagnostic({ message: `internal error: ${String(error)}`, notes, remedy }));
  return 1;
}
