/** Where things are, seen from the build directory, and which tools a target uses. */
import type { BuildGraph } from '../graph/build.ts';
import { type File, isAbsolutePath, isWithin, joinPath, normalPath, relativePath } from '../graph/files.ts';
import { type CompiledTarget, type Output, outputPaths } from '../graph/targets.ts';
import type { MachineInfo } from '../graph/toolchains.ts';
import { fail } from '../host/diagnostics.ts';
import { isDirectory } from '../host/files.ts';
import { likelyObstacleTo } from '../host/start-failure.ts';
import type { Compiler, Language } from '../probe/types.ts';
import { memo } from './memo.ts';

export class Layout {
  readonly graph: BuildGraph;
  /** The source directory, relative to the build directory where there is such a way. */
  readonly sourceRoot: string;
  readonly hasBuildDirectory = memo((path: string) => isDirectory(this.absolute(path)));
  /** Of a program outside the build directory, where what exists now says nothing about the next build. */
  readonly mayNotStart = memo((program: string): boolean => {
    const isOutside = isAbsolutePath(program) ? !isWithin(this.graph.buildDir, program) : program.startsWith('../');
    return isOutside && likelyObstacleTo(program, { cwd: this.graph.buildDir }) !== undefined;
  });

  constructor(graph: BuildGraph) {
    this.graph = graph;
    this.sourceRoot = relativePath(graph.buildDir, graph.sourceDir);
  }

  inSource(path: string): string {
    return joinPath(this.sourceRoot, path);
  }

  absolute(path: string): string {
    return normalPath(joinPath(this.graph.buildDir, path));
  }

  /** An absolute path inside the build directory becomes relative, so that Ninja knows the file by one name. */
  local(path: string): string {
    return isWithin(this.graph.buildDir, path) ? relativePath(this.graph.buildDir, path) : path;
  }

  file({ built, path }: File): string {
    return built ? this.local(path) : this.inSource(path);
  }

  files(nodes: readonly (File | Output)[]): string[] {
    return nodes.flatMap((node) => (node.type === 'file' ? this.file(node) : outputPaths(node)));
  }

  machine(target: CompiledTarget): MachineInfo {
    return this.graph.toolchains[target.machine].machine;
  }

  compiler(target: CompiledTarget, language: Language): Compiler {
    return (
      this.graph.toolchains[target.machine].compilers[language] ??
      fail(`the target "${target.name}" needs a ${language} compiler for the ${target.machine} machine`)
    );
  }

  /** Whether it was compiled for a machine whose programs do not run here by themselves. */
  isForeign(target: CompiledTarget): boolean {
    return !this.graph.toolchains[target.machine].runsHere;
  }
}
