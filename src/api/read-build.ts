import { isMainTarget, storedResult } from '../configure/build-directory/stored-result.ts';
import { configuredTargets } from '../configure/build-directory/variables.ts';
import { listFeatures } from '../explain/features.ts';
import type { Build } from './types.ts';

export const SCHEMA_VERSION = 1;

export function describeBuild(buildDir: string): Build {
  const { buildTargets, ...result } = storedResult.read(buildDir);
  return {
    schemaVersion: SCHEMA_VERSION,
    ok: true,
    buildDir,
    targets: configuredTargets(buildDir),
    ...result,
    mainTargets: buildTargets.filter(isMainTarget),
    features: listFeatures(buildDir).map(({ name, enabled, reason }) => ({ name, enabled, reason })),
  };
}
