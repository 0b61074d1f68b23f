/** The programs that stand before a compiler: caches, and those that send the work to other machines. */
import type { BuildGraph } from '../graph/build.ts';
import { fileStem } from '../graph/files.ts';
import type { Compiler } from '../probe/types.ts';
import type { Invocation } from './ninja/commands.ts';

const DISTRIBUTORS = new Set(['distcc', 'icecc', 'sccache']);

const launchersOf = (graph: BuildGraph, compiler: Compiler): readonly string[] =>
  graph.launcher.length > 0 ? graph.launcher : compiler.launcher;

/** Whether far more compiles may run at once than this machine has cores. */
export function isDistributed(graph: BuildGraph): boolean {
  const compilers = Object.values(graph.toolchains.host.compilers);
  return compilers.some((compiler) => launchersOf(graph, compiler).some((it) => DISTRIBUTORS.has(fileStem(it))));
}

/** ccache must see the real compiler to hash it, so the launchers after it are named in CCACHE_PREFIX. */
export function launchedCompiler(graph: BuildGraph, compiler: Compiler): Invocation {
  const launchers = launchersOf(graph, compiler);
  const end = launchers.findIndex((it) => fileStem(it) === 'ccache') + 1 || launchers.length;
  const inner = launchers.slice(end);
  return {
    command: [...launchers.slice(0, end), ...compiler.command],
    environment: inner.length > 0 ? [{ action: 'set', name: 'CCACHE_PREFIX', values: inner, separator: ' ' }] : [],
  };
}
