/** The flags with which a target's sources of one language are compiled. */

import { dependencyCompileArgs } from '../../graph/dependencies.ts';
import { fileName, type IncludeDirectories, isWithin, joinPath, normalPath, relativePath } from '../../graph/files.ts';
import { type BuildSettings, type CompiledTarget, listOption, privateDir, producer } from '../../graph/targets.ts';
import { isApple, isWindowsLike, type MachineInfo } from '../../graph/toolchains.ts';
import { ArgumentList } from '../../probe/argument-list.ts';
import { groupLibraries, withoutBuiltInIncludes } from '../../probe/arguments.ts';
import type { Compiler, Language } from '../../probe/types.ts';
import type { Layout } from '../layout.ts';
import { memo } from '../memo.ts';
import { baseCompileFlags, coreCompileFlags, when } from './options.ts';

/** All code is position-independent on Windows and Apple's systems. */
export const picFlags = (machine: MachineInfo): string[] => when(!isWindowsLike(machine) && !isApple(machine), '-fPIC');

function visibilityFlags({ symbolVisibility }: CompiledTarget, language: Language): string[] {
  if (symbolVisibility !== 'inlineshidden') return when(symbolVisibility, `-fvisibility=${symbolVisibility}`);
  return ['-fvisibility=hidden', ...when(language.endsWith('cpp'), '-fvisibility-inlines-hidden')];
}

export function precompiledPath(directory: string, header: string, compiler: Compiler): string {
  return `${directory}/${fileName(header)}.${compiler.id === 'gcc' ? 'gch' : 'pch'}`;
}

/** GCC finds the precompiled file on the search path, in place of the header that `-include` names. */
export function precompiledHeaderFlags(directory: string, header: string, compiler: Compiler): string[] {
  if (compiler.id === 'gcc') return ['-fpch-preprocess', '-include', fileName(header)];
  const instantiate = when(compiler.language === 'cpp', '-fpch-instantiate-templates');
  return [...instantiate, '-include-pch', precompiledPath(directory, header, compiler)];
}

/** The directories of the custom targets among its sources, where their headers appear. */
function generatedDirectories(target: CompiledTarget): string[] {
  const directories = new Set<string>();
  for (const source of target.generated)
    if (source.type !== 'generated_list') directories.add(producer(source).outputDir);
  return [...directories].map((directory) => `-I${directory || '.'}`);
}

export class CompileFlags {
  readonly #layout: Layout;

  constructor(layout: Layout) {
    this.#layout = layout;
  }

  /** Equal lists are one array, which the writers cache by. */
  readonly #distinct = memo((compiler: Compiler) =>
    memo((text: string): readonly string[] => {
      const flags = groupLibraries(compiler, withoutBuiltInIncludes(compiler, text.split('\0')));
      return this.#layout.graph.relativePaths ? this.#relocatable(flags) : flags;
    }),
  );

  readonly #ofOptions = memo((_: BuildSettings) => new Map<Compiler, readonly string[]>());

  /** Each flag is a group of its own, so that a later one overrides an earlier one. */
  readonly #searchFlags = memo(({ subdir, directories, system, buildOnly }: IncludeDirectories) =>
    directories.toReversed().flatMap((directory) => {
      const path = normalPath(joinPath(subdir, directory));
      const inSource = when(!buildOnly, normalPath(this.#layout.inSource(path)));
      const inBuild = when(buildOnly || this.#layout.hasBuildDirectory(path), path);
      return [...inSource, ...inBuild].map((it) => [(system ? '-isystem' : '-I') + it]);
    }),
  );

  /** Names the two trees by relative paths only, in the flags and in the debug information. */
  #relocatable(flags: readonly string[]): string[] {
    const { sourceDir, buildDir } = this.#layout.graph;
    const relocated = flags.map((flag) => {
      const [, name = '', path = ''] = /^(-I|-i(?:quote|system|dirafter|nclude|macros)|)(.*)$/s.exec(flag) ?? [];
      return isWithin(buildDir, path) || isWithin(sourceDir, path) ? name + relativePath(buildDir, path) : flag;
    });
    return [...relocated, `-fdebug-prefix-map=${buildDir}=.`];
  }

  #optionFlags(target: CompiledTarget, compiler: Compiler): readonly string[] {
    const { settings } = target;
    const known = this.#ofOptions(settings);
    const flags = known.get(compiler) ?? [
      ...baseCompileFlags(compiler, settings.options),
      ...coreCompileFlags(compiler, this.#layout.machine(target), settings),
    ];
    known.set(compiler, flags);
    return flags;
  }

  /** The one flag that no two targets share. It goes before the others. */
  own(target: CompiledTarget): string {
    return `-I${privateDir(target)}`;
  }

  /** From the most general source of flags to the most particular. */
  shared(target: CompiledTarget, language: Language): readonly string[] {
    const { settings, positionIndependent, implicitIncludeDirectories: implicit } = target;
    const compiler = this.#layout.compiler(target, language);
    const list = new ArgumentList()
      .add(visibilityFlags(target, language))
      .add(this.#optionFlags(target, compiler))
      .add(settings.compileArgs[language])
      .add(listOption(settings.options, `${language}_args`))
      .add(positionIndependent === 'pic' ? picFlags(this.#layout.machine(target)) : when(positionIndependent, '-fPIE'));
    for (const dependency of target.dependencies.toReversed()) list.add(dependencyCompileArgs(dependency));
    if (implicit) list.add(generatedDirectories(target));
    for (const includes of target.includeDirectories.toReversed()) {
      for (const group of this.#searchFlags(includes)) list.add(group);
    }
    // A backslash in a target's macro is meant literally, so it is escaped for the C string that it lands in.
    list.add(target.compileArgs[language]?.map((arg) => (arg.startsWith('-D') ? arg.replaceAll('\\', '\\\\') : arg)));
    if (implicit) list.add([`-I${target.outputDir || '.'}`, `-I${normalPath(this.#layout.inSource(target.subdir))}`]);
    return this.#distinct(compiler)(list.toArray().join('\0'));
  }
}
