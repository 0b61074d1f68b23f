/** `gnome.generate_gir()`: a description of a library's interface for other languages, and its binary form. */
import { joinPath, relativePath } from '../../../graph/files.ts';
import { chooseLibrary } from '../../../graph/linking.ts';
import {
  type BuildTarget,
  type CustomTarget,
  type Generated,
  outputNames,
  outputPaths,
  privateDir,
  type TargetInstall,
} from '../../../graph/targets.ts';
import { fail } from '../../../host/diagnostics.ts';
import { addToDevenv } from '../../functions/devenv.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../../interpreter/declare.ts';
import { addLanguages } from '../../machines/compilers.ts';
import { toEnvironment } from '../../objects/environment.ts';
import { optionsOf } from '../../options/of-run.ts';
import { rootsOf } from '../../state.ts';
import { addCustomTarget } from '../../targets/custom.ts';
import { BUILD_TARGET } from '../../targets/types.ts';
import { GIR_KEYWORDS, type GirArguments } from './keywords.ts';
import { girTargets, isGir, Needs } from './needs.ts';
import { includedDirectories, scanCommand } from './scan-command.ts';
import { introspectionTools, scannerEnvironment } from './tools.ts';

const INSTALLED_IN = {
  gir: { option: 'datadir', folder: 'gir-1.0', tag: 'devel' },
  typelib: { option: 'libdir', folder: 'girepository-1.0', tag: 'typelib' },
} as const;

function installOf(context: Context, args: GirArguments, kind: 'gir' | 'typelib'): TargetInstall | undefined {
  const { option, folder, tag } = INSTALLED_IN[kind];
  const directory = args[`install_dir_${kind}`] ?? joinPath(optionsOf(context.run).string(option), folder);
  if (directory === true) fail(`install_dir_${kind} cannot be true`, { remedy: 'Name a directory, or leave it out.' });
  if (directory === false) context.deprecatedIn('0.61.0', `install_dir_${kind}: false`, `Use install_${kind}: false.`);
  const isWanted = args[`install_${kind}`] ?? args.install;
  return isWanted && directory !== false ? { directories: [directory], tags: [tag] } : undefined;
}

/** Returns the list's absolute path. */
function writeSourceList(context: Context, args: GirArguments, owner: BuildTarget): string {
  const { sourceDir, buildDir } = rootsOf(context.run);
  const paths = args.sources.flatMap((source) => {
    if (typeof source === 'string') return joinPath(context.sourceDir, source);
    if (source.type === 'file')
      return source.built ? source.path : joinPath(relativePath(buildDir, sourceDir), source.path);
    if (source.type === 'generated_list') return outputNames(source).map((name) => joinPath(context.sourceDir, name));
    return outputPaths(source).map((path) => joinPath(buildDir, path));
  });
  const list = `${privateDir(owner)}/${args.namespace}_${args.nsversion}_gir_filelist`;
  context.run.session.outputs.write(list, paths.map((path) => `${path}\n`).join(''));
  return joinPath(buildDir, list);
}

function checkArguments(targets: readonly BuildTarget[], { includes, namespace, nsversion }: GirArguments): void {
  if (targets.length > 1 && targets.some(({ type }) => type === 'executable')) {
    fail('an executable must be the only target that is scanned');
  }
  if (/[/\\]/.test(namespace + nsversion))
    fail('namespace and nsversion are part of a file name, and cannot hold a slash');
  const stranger = includes.find((it): it is CustomTarget => typeof it !== 'string' && !isGir(it));
  if (stranger) fail(`includes takes names and the first result of generate_gir(), and "${stranger.name}" is neither`);
}

async function generateGir(
  context: Context,
  targets: readonly BuildTarget[],
  args: GirArguments,
): Promise<CustomTarget[]> {
  checkArguments(targets, args);
  // The scanner compiles C, whatever the project's languages.
  await addLanguages(context, ['c'], 'host', true);
  const tools = await introspectionTools(context);
  const needs = new Needs(context);
  for (const target of targets) await needs.addTarget(target);
  for (const dependency of [...args.dependencies, tools.dependency]) await needs.addDependency(dependency);

  const sourceList = writeSourceList(context, args, targets[0] as BuildTarget);
  const runPaths = [...needs.systemLibraryFlags].filter((flag) => flag.startsWith('-Wl,-rpath,'));
  const linkFlags = [...optionsOf(context.run).linkArguments('c', { machine: 'host' }), ...runPaths];
  const stem = `${args.namespace}-${args.nsversion}`;
  const common = {
    inputs: args.sources.filter((it): it is Generated => typeof it !== 'string' && it.type !== 'file'),
    buildByDefault: args.build_by_default,
  };
  const gir = addCustomTarget(context, {
    ...common,
    outputs: [`${stem}.gir`],
    command: scanCommand({ context, args, targets, tools, needs, sourceList }),
    environment: [...scannerEnvironment(context, linkFlags), ...toEnvironment(args.env)],
    depends: [
      ...tools.dependency.sources.filter((source) => source.type !== 'generated_list'),
      ...needs.depends,
      ...args.link_with.map((library) => chooseLibrary(library)),
      ...args.includes.filter((it) => typeof it !== 'string'),
    ],
    install: installOf(context, args, 'gir'),
  });
  girTargets.add(gir);
  const searched = [...includedDirectories(context, args), ...needs.directGirDirectories];
  const typelib = addCustomTarget(context, {
    ...common,
    outputs: [`${stem}.typelib`],
    command: [tools.typelibCompiler, gir, '--output', '@OUTPUT@', ...searched.map((path) => `--includedir=${path}`)],
    environment: toEnvironment(args.env),
    install: installOf(context, args, 'typelib'),
  });
  addToDevenv(context.run, toEnvironment(new Map([['GI_TYPELIB_PATH', [context.buildDir]]]), 'prepend'));
  return [gir, typelib];
}

export const girBuiltins: readonly Builtin[] = [
  defineMethod(
    moduleType('gnome'),
    'generate_gir',
    {
      summary:
        'Describes libraries or a program for GObject Introspection. Returns the `.gir` and the `.typelib` target.',
      effect: 'state',
      rest: BUILD_TARGET,
      restAtLeast: 1,
      keywords: GIR_KEYWORDS,
    },
    (_module, args, context) =>
      generateGir(
        context,
        args.rest.map((target) => chooseLibrary(target)),
        args,
      ),
  ),
];
