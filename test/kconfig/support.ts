import { DiagnosticError } from '../../src/host/diagnostics.ts';
import { solve } from '../../src/kconfig/solve.ts';
import { KconfigSources } from '../../src/kconfig/sources.ts';

/** Solves files held in memory. `/devices.mak`, if there is one, and `/Kconfig` are the roots. */
export function solveFiles(files, settings = {}) {
  const roots = ['/devices.mak', '/Kconfig'].filter((path) => path in files);
  return solve(
    { defaults: 'written', files: roots, given: [], ...settings },
    new KconfigSources((path) => files[path]),
  );
}

export const enabled = (kconfig, devices = '', settings = {}) =>
  solveFiles({ '/Kconfig': kconfig, '/devices.mak': devices }, settings).enabled();

export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof DiagnosticError) return { ...error.diagnostic, others: error.others };
    throw error;
  }
  throw new Error('it was not refused');
}
