/** The edges that compile a target's sources. */

import { relativePath } from '../../graph/files.ts';
import { reachableLibraries } from '../../graph/linking.ts';
import { type CompileUnit, generatedPaths } from '../../graph/objects.ts';
import { fileKind } from '../../graph/suffixes.ts';
import {
  type BuildTarget,
  type CompiledTarget,
  type CustomTarget,
  type Generated,
  isBuildTarget,
  privateDir,
} from '../../graph/targets.ts';
import { LANGUAGE_NAMES } from '../../probe/languages.ts';
import { type CompileGroup, modeFlags } from '../compiles.ts';
import { launchedCompiler } from '../launchers.ts';
import { memo } from '../memo.ts';
import { commandVariables, ruleName, type Writer } from './context.ts';
import { writeGenerators } from './generators.ts';

/** The generated files that a source may include: all that are neither compiled nor linked. */
function includable(target: CompiledTarget, source: Generated): string[] {
  return generatedPaths(target, source).filter((path) => ['header', 'other'].includes(fileKind(path)));
}

export class CompileWriter {
  readonly #writer: Writer;
  readonly #flagText = memo((flags: readonly string[]) => this.#writer.commands.flags(flags));
  readonly #numbers = new Map<Generated, number>();
  /** The name of the phony edge for each list of custom targets; empty when they yield no header. */
  readonly #headerSets = new Map<string, readonly string[]>();
  readonly #generatorHeaders = memo((target: CompiledTarget) =>
    target.generated.flatMap((source) => (source.type === 'generated_list' ? includable(target, source) : [])),
  );

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** One name for many files, so that each compile's edge stays short. */
  #bundle(key: string, paths: () => readonly string[]): readonly string[] {
    let names = this.#headerSets.get(key);
    if (!names) {
      names = paths();
      if (names.length > 1) {
        const name = `meson-internal__headers-${this.#headerSets.size}`;
        this.#writer.ninja.phony(name, names);
        names = [name];
      }
      this.#headerSets.set(key, names);
    }
    return names;
  }

  /** What must exist before the first compile. After that, the depfiles know better. */
  #headersOf(target: CompiledTarget, libraries: readonly BuildTarget[]): string[] {
    const custom = target.generated.filter((source) => source.type !== 'generated_list');
    const numbers = custom.map((source) => {
      if (!this.#numbers.has(source)) this.#numbers.set(source, this.#numbers.size);
      return this.#numbers.get(source);
    });
    return [
      ...this.#bundle(numbers.join(), () => custom.flatMap((source) => includable(target, source))),
      ...[target, ...libraries].flatMap((owner) => this.#bundle(owner.id, () => this.#generatorHeaders(owner))),
    ];
  }

  #rule(target: CompiledTarget, group: CompileGroup, responseFile: boolean): string {
    const { ninja, commands, layout, pools } = this.#writer;
    const { compiler, mode } = group;
    const preprocess = mode === 'preprocess';
    const name = ruleName(`${compiler.language}_${preprocess ? 'PREPROCESSOR' : 'COMPILER'}`, target, responseFile);
    return ninja.rule(name, () => {
      const program = commands.line(
        preprocess ? { command: [...compiler.command, ...modeFlags(group)] } : launchedCompiler(layout.graph, compiler),
      );
      const { title } = LANGUAGE_NAMES[compiler.language];
      return {
        ...commandVariables(
          program,
          `$ARGS -MD -MQ $out -MF $out.d -o $out ${preprocess ? '' : '-c '}$in`,
          responseFile,
        ),
        deps: 'gcc',
        depfile: '$out.d',
        description: preprocess ? `Preprocessing ${title} source $out` : `Compiling ${title} object $out`,
        pool: preprocess ? pools.local : undefined,
      };
    });
  }

  /** Returns the generated members, which must exist before it is compiled. */
  #writeUnityFile(target: CompiledTarget, { source, members = [] }: CompileUnit): string[] {
    const { layout, outputs } = this.#writer;
    const from = layout.absolute(privateDir(target));
    const lines = members.map((member) => `#include "${relativePath(from, layout.absolute(layout.file(member)))}"\n`);
    outputs.write(source.path, lines.join(''));
    return layout.files(members.filter((member) => member.built));
  }

  #writeGroups(target: CompiledTarget, groups: readonly CompileGroup[], headers: readonly string[]): void {
    const { ninja, commands, layout } = this.#writer;
    for (const group of groups) {
      const responseFile = this.#flagText(group.shared).length > commands.syntax.limit;
      const shared = ninja.share(responseFile ? commands.flags(group.shared, true) : this.#flagText(group.shared));
      const variables = { ARGS: `${commands.flags(group.own, responseFile)} ${shared}` };
      const rule = this.#rule(target, group, responseFile);
      const implicit = group.precompiled ? [group.precompiled] : undefined;
      for (const unit of group.units) {
        const orderOnly = unit.members ? [...headers, ...this.#writeUnityFile(target, unit)] : headers;
        ninja.build({
          outputs: [unit.object],
          rule,
          inputs: [layout.file(unit.source)],
          implicit,
          orderOnly,
          variables,
        });
      }
    }
  }

  writeObjects(target: BuildTarget): void {
    writeGenerators(this.#writer, target.generated, privateDir(target));
    const { groups } = this.#writer.compiles.of(target);
    if (groups.length === 0) return;
    const libraries = reachableLibraries(target).filter((library) => isBuildTarget(library)) as BuildTarget[];
    this.#writeGroups(target, groups, this.#headersOf(target, libraries));
  }

  writePreprocessed(target: CustomTarget, settings: CompiledTarget): void {
    writeGenerators(this.#writer, settings.generated, privateDir(settings));
    const headers = [...this.#headersOf(settings, []), ...this.#writer.layout.files(target.depends)];
    this.#writeGroups(settings, this.#writer.compiles.of(target).groups, headers);
  }
}
