import { isWithin, normalPath } from '../../graph/files.ts';
import type { InstallEntry } from '../../graph/install.ts';
import type { Run } from '../interpreter/context.ts';

/** What the projects install, besides the outputs of targets. */
export const installEntries = (): InstallEntry[] => [];

/** Whether some project installs the file at this absolute path. */
export function isInstalled(run: Run, path: string): boolean {
  return run.state.get(installEntries).some((entry) => 'source' in entry && isWithin(normalPath(entry.source), path));
}
