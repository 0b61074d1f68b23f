/** meson-info/intro-targets.json. */

import { isAbsolutePath, joinPath } from '../../graph/files.ts';
import {
  type BuildTarget,
  type CustomTarget,
  isBuildTarget,
  outputNames,
  outputPaths,
  producer,
  type Target,
} from '../../graph/targets.ts';
import { takingTurns } from '../../host/signals.ts';
import type { CompileGroup } from '../compiles.ts';
import { installedParts } from '../installed-outputs.ts';
import { memo } from '../memo.ts';
import { archiveFlags, archiverOf } from '../writers/archive.ts';
import type { Plan } from '../writers/context.ts';
import { inputPaths } from '../writers/custom.ts';

const TYPE_NAMES: Readonly<Record<Target['type'], string>> = {
  executable: 'executable',
  static_library: 'static library',
  shared_library: 'shared library',
  shared_module: 'shared module',
  custom_target: 'custom',
  run_target: 'run',
  alias_target: 'alias',
};

const json = JSON.stringify;

function linkerEntry({ layout, linkFlags }: Plan, target: BuildTarget) {
  if (target.type !== 'static_library') {
    return { linker: layout.compiler(target, target.linkLanguage).command, parameters: linkFlags.of(target) };
  }
  const archiver = archiverOf(layout, target);
  return { linker: archiver.command, parameters: [archiveFlags(archiver, target)] };
}

function commandEntry({ layout }: Plan, target: CustomTarget) {
  const compiler = target.command.flatMap((word) => {
    if (typeof word === 'string') return word;
    if (word.type === 'program') return word.command;
    return word.type === 'file' ? layout.absolute(layout.file(word)) : outputNames(word);
  });
  const sources = inputPaths(layout, target).map((path) => layout.absolute(path));
  return { language: 'unknown', compiler, parameters: [], sources, generated_sources: [] };
}

function description(plan: Plan, target: Target) {
  const { layout } = plan;
  const { sourceDir, installSettings } = layout.graph;
  const built = isBuildTarget(target) ? target : undefined;
  const named = 'command' in target ? target.command : [];
  const needed = [...named, ...(target.type === 'run_target' || target.type === 'alias_target' ? target.depends : [])];
  const installed = installedParts(plan, target).map((part) => joinPath(installSettings.prefix, part.destination));
  return {
    name: target.name,
    id: target.id,
    type: TYPE_NAMES[target.type],
    defined_in: joinPath(joinPath(sourceDir, target.subdir), 'meson.build'),
    filename: (target.outputs.length > 0 ? outputPaths(target) : [joinPath(target.outputDir, target.name)]).map(
      (path) => layout.absolute(path),
    ),
    build_by_default: target.buildByDefault,
    extra_files: [...new Set(built?.extraFiles.map((file) => layout.absolute(layout.file(file))))],
    subproject: target.subproject || null,
    dependencies: built?.dependencies.map(({ name }) => name) ?? [],
    depends: needed.flatMap((it) =>
      typeof it === 'string' || it.type === 'file' || it.type === 'program' ? [] : producer(it).id,
    ),
    ...(target.type === 'executable' && { win_subsystem: target.windowsSubsystem }),
    ...('moduleDefinitions' in target && { vs_module_defs: target.moduleDefinitions?.path }),
    installed: target.install !== undefined,
    ...(target.install && { install_filename: installed }),
  };
}

/** The file is large, so it is put together as text, in which equal lists of flags are encoded once. */
export async function writeTargetsIntrospection(plan: Plan): Promise<void> {
  const { layout, compiles, outputs } = plan;
  const { sourceDir, buildDir } = layout.graph;
  const encodeFlags = (flags: readonly string[]): string =>
    json(flags.map((flag) => (/^-[IL]./.test(flag) ? flag.slice(0, 2) + layout.absolute(flag.slice(2)) : flag))).slice(
      1,
      -1,
    );
  const sharedFlags = memo(encodeFlags);

  const compileEntry = (target: Target, { compiler, own, shared, units }: CompileGroup): string => {
    const paths = (files: readonly CompileGroup['units'][number]['source'][]): string =>
      json(
        files.map(({ built, path }) =>
          layout.absolute(isAbsolutePath(path) ? path : joinPath(built ? buildDir : sourceDir, path)),
        ),
      );
    const sources = units.map((unit) => unit.source);
    return (
      `{"language":"${compiler.language}","machine":"${isBuildTarget(target) ? target.machine : 'host'}",` +
      `"compiler":${json(compiler.command)},"parameters":[${encodeFlags(own)},${sharedFlags(shared)}],` +
      `"sources":${paths(sources.filter((file) => !file.built))},` +
      `"generated_sources":${paths(sources.filter((file) => file.built))},` +
      `"unity_sources":${paths(units.flatMap((unit) => unit.members ?? []))}}`
    );
  };

  await outputs.stream('meson-info/intro-targets.json', async (emit) => {
    emit('[');
    await takingTurns(layout.graph.targets, (target, index) => {
      const entries = compiles.of(target).groups.map((group) => compileEntry(target, group));
      if (isBuildTarget(target)) entries.push(json(linkerEntry(plan, target)));
      else if (target.type === 'custom_target' && !target.preprocessor) entries.push(json(commandEntry(plan, target)));
      emit(
        `${index > 0 ? ',\n' : ''}${json(description(plan, target)).slice(0, -1)},"target_sources":[${entries.join()}]}`,
      );
    });
    emit(']\n');
  });
}
