/** The probes that a build directory's configuration rests on, kept there so that they can be asked again. */
import type { Outputs } from '../host/outputs.ts';
import { storedFile } from '../host/stored.ts';
import type { Compiler, ProbeRecord, ProbeRequest } from './types.ts';

export type StoredProbe = Pick<ProbeRecord, 'title' | 'asked' | 'variables' | 'result' | 'particulars'>;

interface StoredProbes {
  /** Each is large, and many requests name it. They give its index. */
  readonly compilers: readonly Compiler[];
  readonly probes: readonly StoredProbe[];
}

const file = storedFile<StoredProbes>('probes', 1);

function withCompiler(asked: ProbeRequest, replace: (compiler: never) => unknown): ProbeRequest {
  const { kind, request } = asked;
  if (!('compiler' in request) || request.compiler === undefined) return asked;
  return { kind, request: { ...request, compiler: replace(request.compiler as never) } } as ProbeRequest;
}

export function storeProbes(outputs: Outputs, records: readonly ProbeRecord[]): void {
  const compilers: Compiler[] = [];
  const indexOf = (compiler: Compiler): number =>
    compilers.includes(compiler) ? compilers.indexOf(compiler) : compilers.push(compiler) - 1;
  const probes = records.map(({ title, asked, variables, result, particulars }) => ({
    title,
    asked: withCompiler(asked, indexOf),
    variables,
    result,
    particulars,
  }));
  file.write(outputs, { compilers, probes });
}

/** Undefined for a directory whose release did not keep them. */
export function readProbes(buildDir: string): StoredProbe[] | undefined {
  const stored = file.readIfPresent(buildDir);
  return stored?.probes.map((probe) => ({
    ...probe,
    asked: withCompiler(probe.asked, (index: number) => stored.compilers[index]),
  }));
}
