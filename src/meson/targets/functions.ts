/** `executable()` and the library functions. */
import { allObjects } from '../../graph/objects.ts';
import type { BothLibraries, BuildTarget } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { isArray } from '../interpreter/values.ts';
import { machineInfo, machineOf } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';
import { addBuildTarget, makeBuildTarget } from './build-target.ts';
import {
  ANY_TARGET_KEYWORDS,
  EXECUTABLE_KEYWORDS,
  LIBRARY_KEYWORDS,
  SHARED_LIBRARY_KEYWORDS,
  SHARED_MODULE_KEYWORDS,
  STATIC_LIBRARY_KEYWORDS,
  TARGET_SOURCE,
  type TargetArguments,
} from './keywords.ts';
import { addTarget } from './registry.ts';

type Call = TargetArguments & { readonly name: string; readonly rest: TargetArguments['sources'] };
type Maker = (args: Call, context: Context) => BuildTarget | BothLibraries;

const plain =
  (kind: BuildTarget['type']): Maker =>
  (args, context) =>
    addBuildTarget(context, kind, args.name, args.rest, args);

const bothLibraries: Maker = (args, context) => {
  const shared = addTarget(context, makeBuildTarget(context, 'shared_library', args.name, args.rest, args));
  let archive = makeBuildTarget(context, 'static_library', args.name, args.rest, args);
  const differ = Object.entries(args).some(
    ([name, value]) => /_(static|shared)_args$/.test(name) && isArray(value) && value.length > 0,
  );
  if (archive.positionIndependent === 'pic' && !differ) {
    archive = { ...archive, sources: [], generated: [], objects: [...archive.objects, allObjects(shared, false)] };
  }
  const option = (name: string) => optionsOf(context.run).string(name, context.project);
  const chosen = option('default_both_libraries');
  const preferred = (chosen === 'auto' ? option('default_library') : chosen) === 'static' ? 'static' : 'shared';
  return { type: 'both_libraries', shared, static: addTarget(context, archive), preferred };
};

const MAKERS = {
  executable: (args, context) => {
    // An Android application is a library that the system's own process loads.
    const application =
      args.android_exe_type === 'application' &&
      machineInfo(context.run, machineOf(context.run, args.native)).system === 'android';
    return plain(application ? 'shared_library' : 'executable')(args, context);
  },
  static_library: plain('static_library'),
  shared_library: (args, context) =>
    addTarget(context, { ...makeBuildTarget(context, 'shared_library', args.name, args.rest, args), onlyShared: true }),
  shared_module: plain('shared_module'),
  both_libraries: bothLibraries,
  library: (args, context) => {
    const kind = optionsOf(context.run).string('default_library', context.project);
    const make = kind === 'both' ? bothLibraries : plain(kind === 'static' ? 'static_library' : 'shared_library');
    return make(args, context);
  },
} satisfies Record<string, Maker>;

const SHAPE = { effect: 'state', positional: { name: t.str }, rest: TARGET_SOURCE } as const;

export const buildTargetBuiltins: readonly Builtin[] = [
  defineFunction('executable', { ...SHAPE, summary: 'A program.', keywords: EXECUTABLE_KEYWORDS }, MAKERS.executable),
  defineFunction(
    'static_library',
    { ...SHAPE, summary: 'An archive of objects.', keywords: STATIC_LIBRARY_KEYWORDS },
    MAKERS.static_library,
  ),
  defineFunction(
    'shared_library',
    { ...SHAPE, summary: 'A library that is loaded when a program starts.', keywords: SHARED_LIBRARY_KEYWORDS },
    MAKERS.shared_library,
  ),
  defineFunction(
    'shared_module',
    { ...SHAPE, summary: 'A library that a running program loads.', since: '0.37.0', keywords: SHARED_MODULE_KEYWORDS },
    MAKERS.shared_module,
  ),
  defineFunction(
    'both_libraries',
    {
      ...SHAPE,
      summary: 'A shared and a static library of the same sources.',
      since: '0.46.0',
      keywords: LIBRARY_KEYWORDS,
    },
    MAKERS.both_libraries,
  ),
  defineFunction(
    'library',
    { ...SHAPE, summary: 'A library of the kind that the option default_library names.', keywords: LIBRARY_KEYWORDS },
    MAKERS.library,
  ),
  defineFunction(
    'build_target',
    {
      ...SHAPE,
      summary: 'A target of the kind that target_type names.',
      keywords: {
        ...ANY_TARGET_KEYWORDS,
        target_type: kw(
          t.oneOf(
            'executable',
            'static_library',
            'shared_library',
            'shared_module',
            'both_libraries',
            'library',
            'jar',
          ),
          { required: true },
        ),
      },
    },
    (args, context) => {
      if (args.target_type === 'jar') fail('a jar cannot be made: tsconfigure does not build Java');
      // One call may serve several kinds of target, so those that have no version do not mind one.
      const unversioned = { ...args, version: undefined, soversion: undefined, darwin_versions: [] };
      return MAKERS[args.target_type](args.target_type === 'shared_module' ? unversioned : args, context);
    },
  ),
];
