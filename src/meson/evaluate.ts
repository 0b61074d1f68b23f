/** Evaluates a source tree. What its builtins leave in the run's state is what the build graph is collected from. */

import { Causes } from '../graph/causes.ts';
import { type Diagnostic, DiagnosticError } from '../host/diagnostics.ts';
import type { Session } from '../host/session.ts';
import type { ProbeService } from '../probe/types.ts';
import { BUILTINS } from './builtins.ts';
import { checkStaticLinks } from './dependencies/static-links.ts';
import { importBuiltins } from './functions/import.ts';
import { refuseNewerProject } from './functions/project.ts';
import { createProject, type Run, Slots } from './interpreter/context.ts';
import { startLookAhead } from './interpreter/look-ahead.ts';
import { findOtherNeeds } from './interpreter/other-needs.ts';
import { type Explainer, raisingCall } from './interpreter/refusals.ts';
import { Registry } from './interpreter/registry.ts';
import { FileEvaluator } from './interpreter/statements.ts';
import type { ProjectRequest } from './request.ts';

export async function evaluateProject(
  request: ProjectRequest,
  session: Session,
  probes: ProbeService,
  explain?: Explainer,
): Promise<Run> {
  const run: Run = { request, session, causes: request.causes ?? new Causes(), state: new Slots() };
  refuseNewerProject(request.sourceDir);
  const registry = new Registry([...BUILTINS, ...importBuiltins(BUILTINS)]);
  const root = FileEvaluator.open({ run, registry, probes, parsed: new Map() }, createProject('', ''), '');
  const stopLookingAhead = startLookAhead(root, probes);
  try {
    await root.run().finally(stopLookingAhead);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const explained = async (fault: DiagnosticError): Promise<Diagnostic> => {
      const call = raisingCall(fault);
      return explain && call !== undefined ? explain(fault.diagnostic, run.causes.all, call) : fault.diagnostic;
    };
    const others = await findOtherNeeds(root, probes, error);
    error.diagnostic = await explained(error);
    error.others = [...error.others, ...(await Promise.all(others.map(explained)))];
    throw error;
  }
  await checkStaticLinks(run, probes);
  return run;
}
