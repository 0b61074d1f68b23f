/** Asks a build directory's probes again without any shortcut, and compares the answers. */
import { readInvocation, restoreEnvironment } from '../configure/build-directory/invocation.ts';
import { lockBuildDirectory } from '../configure/build-directory/transaction.ts';
import { DiagnosticError, fail } from '../host/diagnostics.ts';
import type { Environment } from '../host/environment.ts';
import { exists } from '../host/files.ts';
import { createSession, type Reporter, type Session } from '../host/session.ts';
import { enterDirectory } from '../host/working-directory.ts';
import { createProbes } from '../probe/service.ts';
import { readProbes, type StoredProbe } from '../probe/stored-probes.ts';
import type { ProbeOptions, ProbeReport } from '../probe/types.ts';

interface ShownAnswer {
  readonly result: string;
  /** The rest of the answer, such as a macro's text or a package's flags. */
  readonly particulars: string | null;
}

export interface Difference {
  readonly title: string;
  readonly configured: ShownAnswer;
  readonly now: ShownAnswer;
  /** These three repeat the probe by hand. */
  readonly command: readonly string[];
  readonly source: string | null;
  readonly output: string;
}

export interface Verification {
  readonly buildDir: string;
  /** How many were asked. */
  readonly probes: number;
  readonly differences: readonly Difference[];
}

const shown = ({ result, particulars }: StoredProbe | ProbeReport): ShownAnswer => ({
  result,
  particulars: particulars ?? null,
});

/** A probe that now hangs or cannot start has changed its answer too. */
function reportFailure(error: unknown): ProbeReport {
  if (!(error instanceof DiagnosticError)) throw error;
  return { result: error.message, command: [], output: '' };
}

async function askAlone(
  stored: readonly StoredProbe[],
  session: Session,
  options: ProbeOptions,
): Promise<ProbeReport[]> {
  const probes = createProbes(session, { ...options, alone: true });
  try {
    return await Promise.all(
      stored.map(({ asked, variables }) => probes.report(asked, variables).catch(reportFailure)),
    );
  } finally {
    await probes.close();
  }
}

export async function verify(
  buildDir: string,
  { env, reporter, jobs }: { readonly env: Environment; readonly reporter: Reporter; readonly jobs: number },
): Promise<Verification> {
  const invocation = readInvocation(buildDir);
  const cwd = exists(invocation.cwd) ? invocation.cwd : buildDir;
  enterDirectory(cwd);
  const session = createSession({ buildDir, cwd, env: restoreEnvironment(invocation, env), reporter });
  // Its probes use the same scratch folder as a configure run's.
  const release = await lockBuildDirectory(session);
  try {
    const stored =
      readProbes(buildDir) ??
      fail(`${buildDir} was configured by a release that kept no list of its probes`, {
        remedy: 'Run "tsconfigure regenerate" there first.',
      });
    const reports = await askAlone(stored, session, { jobs, cache: false });
    const differing = stored.flatMap((probe, index) => {
      const report = reports[index] as ProbeReport;
      return report.result === probe.result && report.particulars === probe.particulars ? [] : [{ probe, report }];
    });
    // Asking once more visits exactly the entries that these answers are made of.
    const doubted = differing.map(({ probe }) => probe);
    await askAlone(doubted, session, { jobs, cache: 'drop' });
    const differences = differing.map(({ probe, report }) => ({
      title: probe.title,
      configured: shown(probe),
      now: shown(report),
      command: report.command,
      source: report.source ?? null,
      output: report.output,
    }));
    return { buildDir, probes: stored.length, differences };
  } finally {
    release();
  }
}
