/** The outcome of a configure run for machines: `--json`, and annotations and a step summary on GitHub Actions. */
import { describeBuild, SCHEMA_VERSION } from '../api/read-build.ts';
import type { ConfiguredBuild, FailedBuild } from '../api/types.ts';
import { type Diagnostic, DiagnosticError, diagnosticOf } from '../host/diagnostics.ts';
import type { Reporter } from '../host/session.ts';
import { alteredStoredFile } from '../host/stored.ts';
import type { Trace } from '../host/trace.ts';
import { printJson } from './arguments.ts';
import { addStepSummary, annotate, markdownTable, markdownText, onGitHub, plainText } from './github.ts';
import { formatDiagnostic, printError } from './terminal.ts';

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

/** The phases are the main lane's spans that lie inside no other. */
function timingsOf({ spans }: Trace): ConfiguredBuild['timings'] {
  const phases: Record<string, number> = {};
  let reached = 0;
  for (const { name, start, duration } of spans
    .filter(({ lane }) => lane === 'main')
    .sort((a, b) => a.start - b.start)) {
    if (start < reached) continue;
    reached = start + duration;
    phases[name] = Math.round(duration);
  }
  return { total: Math.round(process.uptime() * 1000), phases };
}

function stepSummary({ project, targets, features, summary, timings }: ConfiguredBuild): string[] {
  const folded = (title: string, header: readonly string[], rows: readonly (readonly string[])[]): string[] =>
    rows.length === 0
      ? []
      : [`<details><summary>${markdownText(title)}</summary>`, markdownTable(header, rows), '</details>'];
  return [
    `### Configured ${markdownText(`${project.name} ${project.version}`)} in ${(timings.total / 1000).toFixed(1)} s`,
    ...(targets.length > 0 ? [`Targets: ${markdownText(targets.join(', '))}`] : []),
    ...folded(
      `Features: ${features.filter(({ enabled }) => enabled).length} of ${features.length} on`,
      ['Feature', 'On', 'Why'],
      features.map(({ name, enabled, reason }) => [name, enabled ? 'yes' : 'no', reason]),
    ),
    ...summary.flatMap(({ subproject, title, entries }) =>
      folded(
        [subproject, title].filter(Boolean).join(': ') || 'Summary',
        ['Name', 'Value'],
        entries.map(({ name, value }) => [name, value]),
      ),
    ),
  ];
}

export function reportSuccess({ buildDir, trace, json }: { buildDir: string; trace: Trace; json: boolean }): void {
  if (!json && !onGitHub()) return;
  const result: ConfiguredBuild = { ...describeBuild(buildDir), timings: timingsOf(trace) };
  addStepSummary(stepSummary(result));
  if (json) printJson(result);
}

function faultsOf(error: unknown): Diagnostic[] {
  const first = diagnosticOf(error) ?? alteredStoredFile() ?? { message: `internal error: ${String(error)}` };
  return [first, ...(error instanceof DiagnosticError ? error.others : [])];
}

export function printFailureJson(error: unknown): void {
  printJson({ schemaVersion: SCHEMA_VERSION, ok: false, errors: faultsOf(error) } satisfies FailedBuild);
}

/** The caller still prints the error for people. */
export function reportFailure(error: unknown, { json }: { json: boolean }): void {
  const errors = faultsOf(error);
  for (const found of errors) annotate('error', found);
  const rows = errors.map((found) => [found.place ? `${found.place.file}:${found.place.line}` : '', plainText(found)]);
  try {
    addStepSummary(['### The configuration failed', markdownTable(['Where', 'Error'], rows)]);
  } catch (second) {
    // The first error is the one to tell.
    const found = diagnosticOf(second);
    if (!found) throw second;
    if (found.message !== errors[0]?.message) printError(formatDiagnostic(found, 'warning'));
  }
  if (json) printFailureJson(error);
}
