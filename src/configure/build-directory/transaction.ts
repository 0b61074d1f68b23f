/** Makes a configure run all or nothing: alone in its directory, and undone unless it succeeds. */
import { lock } from '../../host/lock.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import { onInterrupt } from '../../host/signals.ts';

/** Returns the function that releases it. */
export function lockBuildDirectory({ buildDir, reporter }: Session): Promise<() => void> {
  return lock(join(buildDir, 'meson-private/tsconfigure-lock'), (pid) =>
    reporter.line(`Waiting for process ${pid}, which is configuring this directory`),
  );
}

/** `onUndone` hears of a signal that comes before the commit. */
export async function inTransaction<T>(session: Session, work: () => Promise<T>, onUndone?: () => void): Promise<T> {
  const { outputs } = session;
  const release = await lockBuildDirectory(session);
  const end = (): void => {
    try {
      outputs.rollBack();
    } finally {
      release();
    }
  };
  const withdraw = onInterrupt(() => {
    end();
    if (!outputs.isCommitted) onUndone?.();
  });
  try {
    // A killed run may have left its changes behind.
    outputs.rollBack();
    return await work();
  } finally {
    // After a commit there is nothing left to undo.
    try {
      end();
    } finally {
      withdraw();
    }
  }
}
