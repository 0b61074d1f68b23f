/** The stored outcome of a configure run. It stands apart from its writer so that readers load no interpreter. */
import { storedFile } from '../../host/stored.ts';
import type { ConfigureResult, TargetReport } from './result-types.ts';

export const storedResult = storedFile<ConfigureResult>('result', 1);

/** What people ask for by name: programs and libraries that are installed or stand at the top, and named actions. */
export function isMainTarget({ type, subdir, subproject, installed, outputs }: TargetReport): boolean {
  if (subproject !== '' || type === 'custom_target') return false;
  return outputs.length === 0 || installed || (type === 'executable' && subdir === '');
}
