/** Which compiler runs a target takes. build.ninja, compile_commands.json and the introspection files all read this. */

import type { File } from '../graph/files.ts';
import { type CompileUnit, compileUnits, generatedFiles, generatedPaths, objectFiles } from '../graph/objects.ts';
import { fileKind } from '../graph/suffixes.ts';
import {
  type CompiledTarget,
  type CustomTarget,
  isBuildTarget,
  outputPaths,
  privateDir,
  type Target,
} from '../graph/targets.ts';
import type { Outputs } from '../host/outputs.ts';
import { LANGUAGE_NAMES } from '../probe/languages.ts';
import type { Compiler, Language } from '../probe/types.ts';
import { CommonHeader } from './common-header.ts';
import { CompileFlags, precompiledHeaderFlags, precompiledPath } from './flags/compile.ts';
import type { Layout } from './layout.ts';
import { memo } from './memo.ts';

/** Compiles with the same command, but for the source and the output. */
export interface CompileGroup {
  readonly compiler: Compiler;
  readonly mode: 'compile' | 'preprocess';
  /** The flags of this group alone. They go first. */
  readonly own: readonly string[];
  readonly shared: readonly string[];
  readonly units: readonly CompileUnit[];
  /** The precompiled header that the units need. */
  readonly precompiled?: string | undefined;
}

export interface Compiles {
  readonly groups: readonly CompileGroup[];
  /** All that is linked or archived, in order. */
  readonly objects: readonly string[];
}

const NOTHING: Compiles = { groups: [], objects: [] };

export class CompilePlanner {
  readonly #layout: Layout;
  readonly #flags: CompileFlags;
  readonly #commonHeader: CommonHeader | undefined;

  constructor(layout: Layout, outputs: Outputs) {
    const header = layout.graph.precompiledHeader;
    this.#commonHeader = header === undefined ? undefined : new CommonHeader(layout, outputs, header);
    this.#layout = layout;
    this.#flags = new CompileFlags(layout);
  }

  readonly of = memo((target: Target): Compiles => {
    if (isBuildTarget(target)) return this.#compile(target);
    return target.type === 'custom_target' && target.preprocessor
      ? this.#preprocess(target, target.preprocessor)
      : NOTHING;
  });

  #group(target: CompiledTarget, language: Language, units: readonly CompileUnit[]): CompileGroup {
    const compiler = this.#layout.compiler(target, language);
    return {
      compiler,
      mode: 'compile',
      own: [this.#flags.own(target)],
      shared: this.#flags.shared(target, language),
      units,
    };
  }

  #withPrecompiledHeader(target: CompiledTarget, group: CompileGroup): CompileGroup[] {
    const { compiler, own } = group;
    const { language } = compiler;
    const source = target.settings.options.get('b_pch') ? target.precompiledHeaders[language] : undefined;
    if (!source) return this.#commonHeader?.apply(group) ?? [group];
    const directory = privateDir(target);
    const precompiled = precompiledPath(directory, source.path, compiler);
    const isAssembly = (unit: CompileUnit): boolean => fileKind(unit.source.path) !== 'source';
    return [
      {
        ...group,
        own: [...own, '-x', `${LANGUAGE_NAMES[language].flag}-header`],
        units: [{ source, language, object: precompiled }],
      },
      {
        ...group,
        own: [...own, ...precompiledHeaderFlags(directory, source.path, compiler)],
        units: group.units.filter((unit) => !isAssembly(unit)),
        precompiled,
      },
      { ...group, units: group.units.filter(isAssembly) },
    ].filter(({ units }) => units.length > 0);
  }

  #compile(target: CompiledTarget): Compiles {
    const { graph } = this.#layout;
    const generated = generatedFiles(target, target.generated);
    const files = [...generated, ...target.sources];
    const units = [...new Map(compileUnits(target, files, graph).map((unit) => [unit.object, unit])).values()];
    const groups = target.languages.flatMap((language) => {
      const own = units.filter((unit) => unit.language === language);
      return own.length > 0 ? this.#withPrecompiledHeader(target, this.#group(target, language, own)) : [];
    });
    // The order of objects is the order in which constructors run.
    const isGenerated = new Set(generated);
    const paths = (list: readonly File[]): string[] => list.map((file) => this.#layout.file(file));
    const objects = new Set([
      ...paths(files.filter((file) => fileKind(file.path) === 'object')),
      ...units.filter((unit) => isGenerated.has(unit.source)).map((unit) => unit.object),
      ...paths(objectFiles(target.objects, graph)),
      ...units.map((unit) => unit.object),
    ]);
    return { groups, objects: [...objects] };
  }

  #preprocess(target: CustomTarget, settings: CompiledTarget): Compiles {
    const language = settings.linkLanguage;
    const sources = target.inputs.flatMap((input): File[] => {
      if (input.type === 'file') return [input];
      if (input.type === 'program' || input.type === 'extracted_objects' || isBuildTarget(input)) return [];
      return generatedPaths(settings, input).map((path) => ({ type: 'file', built: true, path }));
    });
    const units = outputPaths(target).map((object, index) => ({ source: sources[index] as File, language, object }));
    return { groups: [{ ...this.#group(settings, language, units), mode: 'preprocess' }], objects: [] };
  }
}

/** The flags that say what a compiler run is to make. */
export function modeFlags({ mode, compiler }: CompileGroup): string[] {
  return mode === 'preprocess' ? ['-E', '-P', `-x${LANGUAGE_NAMES[compiler.language].flag}`] : [];
}
