/** Makes a configure run all or nothing: alone in its directory, and undone unless it succeeds. */
import { lock } from '../../host/lock.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';

const inProgress = new Set<() => void>();

/** For a process that is about to end, as on Ctrl-C. What it does not get to undo, the next run does. */
export function abandonTransactions(): void {
  for (const abandon of inProgress) abandon();
}

/** Returns the function that releases it. */
export function lockBuildDirectory({ buildDir, reporter }: Session): Promise<() => void> {
  return lock(join(buildDir, 'meson-private/tsconfigure-lock'), (pid) =>
    reporter.line(`Waiting for process ${pid}, which is configuring this directory`),
  );
}

export async function inTransaction<T>(session: Session, work: () => Promise<T>): Promise<T> {
  const { outputs } = session;
  const release = await lockBuildDirectory(session);
  const end = (): void => {
    inProgress.delete(end);
    try {
      outputs.rollBack();
    } finally {
      release();
    }
  };
  inProgress.add(end);
  try {
    // A killed run may have left its changes behind.
    outputs.rollBack();
    return await work();
  } finally {
    // After a commit there is nothing left to undo.
    end();
  }
}
