/** The methods of `Probes`, over one function that asks. */
import { findOnPath } from '../host/path-search.ts';
import type { Answers, RequestOf } from './prober.ts';
import type { ProbeRequest, Probes } from './types.ts';
import type { Workshop } from './workshop.ts';

export type Ask = <K extends ProbeRequest['kind']>(kind: K, request: RequestOf<K>) => Promise<Answers[K]>;

export function createView(
  workshop: () => Workshop,
  ask: Ask,
  others: Pick<Probes, 'background' | 'guessing' | 'inEnvironment' | 'useEnvironment' | 'changingFiles'>,
): Probes {
  return {
    ...others,
    check: (request) => ask('check', request),
    detectCompiler: (request) => ask('compiler', request),
    detectArchiver: (candidates) => ask('archiver', candidates),
    findLibrary: (request) => ask('library', request),
    detectPkgConfig: (tool) => ask('pkg-config', tool),
    findPackage: (request) => ask('package', request),
    pkgConfig: (tool, args) => ask('query', { tool, args }),
    runHelper: (request) => ask('helper', request),
    async packageVariable(tool, name, variable, defines = []) {
      const definitions = defines.map(([key, value]) => `--define-variable=${key}=${value}`);
      const { status, stdout } = await ask('query', { tool, args: [...definitions, `--variable=${variable}`, name] });
      if (status !== 0) return undefined;
      if (stdout.trim() !== '') return stdout.trim();
      const names = await ask('query', { tool, args: ['--print-variables', name] });
      return names.stdout.split('\n').includes(variable) ? '' : undefined;
    },
    findProgram: (name) => findOnPath(name, workshop().session.env),
    pause: () => (workshop().scheduler.busy ? new Promise((resume) => setImmediate(resume)) : undefined),
  };
}
