/** What the language can ask of a target. */
import { type IncludeDirectories, joinPath, normalPath, sourceFile } from '../../graph/files.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { allObjects, compileUnits, generatedFiles, isUnityBuild } from '../../graph/objects.ts';
import { type BuildTarget, type ExtractedObjects, outputPath, privateDir, type Source } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { rootsOf } from '../state.ts';
import { BOTH_LIBRARIES, BUILD_TARGET, LINKABLE, SOURCE } from './types.ts';

const fullPath = (target: Parameters<typeof outputPath>[0], context: Context): string =>
  joinPath(rootsOf(context.run).buildDir, outputPath(target));

function extractObjects(target: BuildTarget, wanted: readonly Source[], context: Context): ExtractedObjects {
  const own = new Map(target.sources.map((file) => [`${file.built} ${normalPath(file.path)}`, file]));
  const sources = wanted
    .filter((source) => source.type === 'file')
    .map(
      ({ built, path }) =>
        own.get(`${built} ${normalPath(path)}`) ?? fail(`cannot extract ${path}: it is no source of "${target.name}"`),
    );
  const generated = wanted.filter((source) => source.type !== 'file');
  for (const source of generated) {
    const whole = source.type === 'custom_target_index' ? source.target : source;
    if (!target.generated.some((it) => it === source || it === whole)) {
      fail(`cannot extract a generated file that is no source of "${target.name}"`);
    }
  }
  if (isUnityBuild(target)) {
    const groups = (from: Pick<ExtractedObjects, 'sources' | 'generated'>) =>
      compileUnits(target, [...from.sources, ...generatedFiles(target, from.generated)], rootsOf(context.run));
    const members = (units: ReturnType<typeof groups>, language: string) =>
      units.flatMap((unit) => (unit.language === language && unit.members) || []).length;
    const [some, all] = [groups({ sources, generated }), groups(target)];
    if (some.some((unit) => unit.members && members(some, unit.language) !== members(all, unit.language))) {
      fail('single objects cannot be extracted in a unity build', { remedy: 'Extract all sources of a language.' });
    }
  }
  return { type: 'extracted_objects', target, sources, generated, objects: [] };
}

export const targetMethods: readonly Builtin[] = [
  defineMethod(
    BUILD_TARGET,
    'extract_objects',
    { summary: 'The objects of some of its sources, for another target.', effect: 'none', rest: SOURCE },
    (self, args, context) => {
      const target = chooseLibrary(self);
      if (target.subproject !== context.project.subproject)
        fail('objects cannot be extracted from a different subproject');
      const wanted = args.rest.map((source) =>
        typeof source === 'string' ? sourceFile(target.subdir, source) : source,
      );
      return extractObjects(target, wanted, context);
    },
  ),
  defineMethod(
    BUILD_TARGET,
    'extract_all_objects',
    {
      summary: 'The objects of all its sources, and with `recursive` those that it was given.',
      effect: 'none',
      keywords: { recursive: kw(t.bool, { default: false, since: '0.46.0' }) },
    },
    (self, args) => allObjects(chooseLibrary(self), args.recursive),
  ),
  defineMethod(
    LINKABLE,
    'full_path',
    { summary: 'The absolute path of its output.', effect: 'none' },
    (self, _, context) => fullPath(chooseLibrary(self), context),
  ),
  defineMethod(
    BUILD_TARGET,
    'path',
    { summary: 'The same as full_path().', effect: 'none', since: '0.59.0', deprecated: '0.59.0' },
    (self, _, context) => fullPath(chooseLibrary(self), context),
  ),
  defineMethod(
    BUILD_TARGET,
    'outdir',
    { summary: 'The directory of its output, relative to the build directory.', effect: 'none' },
    (self) => chooseLibrary(self).outputDir,
  ),
  defineMethod(
    BUILD_TARGET,
    'private_dir_include',
    { summary: 'The directory of the files that generators make for it.', effect: 'none' },
    (self) => {
      const directories = [privateDir(chooseLibrary(self))];
      const includes: IncludeDirectories = {
        type: 'include_directories',
        subdir: '',
        directories,
        system: false,
        buildOnly: true,
      };
      return includes;
    },
  ),
  defineMethod(
    BUILD_TARGET,
    'name',
    { summary: 'The name that it was declared with.', effect: 'none', since: '0.54.0' },
    (self) => chooseLibrary(self).name,
  ),
  defineMethod(
    BUILD_TARGET,
    'get_id',
    { summary: 'The id that introspection lists it under.', effect: 'none' },
    (self) => chooseLibrary(self).id,
  ),
  defineMethod(
    BUILD_TARGET,
    'found',
    { summary: 'True, so that it can stand in for a program.', effect: 'none' },
    () => true,
  ),
  defineMethod(
    BOTH_LIBRARIES,
    'get_shared_lib',
    { summary: 'The shared library.', effect: 'none' },
    (self) => self.shared,
  ),
  defineMethod(
    BOTH_LIBRARIES,
    'get_static_lib',
    { summary: 'The static library.', effect: 'none' },
    (self) => self.static,
  ),
];
