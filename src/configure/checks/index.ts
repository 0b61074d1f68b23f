import type { Session } from '../../host/session.ts';
import type { Check, OpenChecks } from './seam.ts';

export function openChecks(
  _tree: { script: string; sourceDir: string; extra?: readonly Check[] | undefined },
  _session: Pick<Session, 'env' | 'inputs' | 'outputs' | 'reporter'>,
): OpenChecks | undefined {
  return undefined;
}
