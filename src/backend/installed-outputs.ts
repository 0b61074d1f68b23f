/** Which of a target's files are installed, and where. */
import { fileName, joinPath } from '../graph/files.ts';
import type { InstalledOutput, InstalledSymlink } from '../graph/install.ts';
import { runtimeLibraries } from '../graph/linking.ts';
import {
  type BuildTarget,
  isBuildTarget,
  isSharedLibrary,
  outputPath,
  outputPaths,
  type Target,
} from '../graph/targets.ts';
import { isApple, isWindowsLike } from '../graph/toolchains.ts';
import { importLibraryPath, type Linked } from './flags/link.ts';
import { installName } from './flags/linkers.ts';
import type { Layout } from './layout.ts';
import type { Plan } from './writers/context.ts';

type InstalledPart = InstalledOutput | InstalledSymlink;

function directoryOf(layout: Layout, target: BuildTarget): string | undefined {
  const [given = false] = target.install?.directories ?? [];
  if (given !== true) return given === false ? undefined : given;
  // Windows finds a DLL beside the program.
  const besidePrograms =
    target.type === 'executable' || (target.type === 'shared_library' && isWindowsLike(layout.machine(target)));
  return layout.graph.installSettings.directories[besidePrograms ? 'bindir' : 'libdir'];
}

function installNames(layout: Layout, target: Linked): Record<string, string> {
  const libraries = [target, ...runtimeLibraries(target)].filter((it) => it.type === 'shared_library');
  return Object.fromEntries(
    libraries.filter(isSharedLibrary).flatMap((library) => {
      const directory = directoryOf(layout, library);
      if (directory === undefined) return [];
      const installed = joinPath(joinPath(layout.graph.installSettings.prefix, directory), library.outputs[0]);
      return [[installName(library), installed]];
    }),
  );
}

function ofBuildTarget({ layout, linkFlags }: Plan, target: BuildTarget): InstalledPart[] {
  const directory = directoryOf(layout, target);
  if (directory === undefined) return [];
  const { subproject, install } = target;
  const output = (path: string, to: string, tag: string): InstalledOutput => ({
    kind: 'output',
    subproject,
    source: layout.absolute(path),
    destination: joinPath(to, fileName(path)),
    mode: install?.mode,
    tag,
  });
  const [tag] = install?.tags ?? [];
  if (target.type === 'static_library') return [output(outputPath(target), directory, tag ?? 'devel')];

  const binary = {
    strip: target.settings.options.get('strip') === true,
    buildRpaths: linkFlags.runPaths(target),
    installRpath: target.installRpath,
    ...(isApple(layout.machine(target)) && { installNames: installNames(layout, target) }),
  };
  const parts: InstalledPart[] = [{ ...output(outputPath(target), directory, tag ?? 'runtime'), binary }];
  for (const alias of target.type === 'executable' ? [] : target.aliases) {
    parts.push({
      kind: 'symlink',
      subproject,
      tag: alias.tag,
      destination: joinPath(directory, alias.name),
      pointingTo: alias.target,
    });
  }
  const imports = importLibraryPath(target);
  if (imports) {
    const to =
      install?.directories[0] === true ? (layout.graph.installSettings.directories.libdir ?? directory) : directory;
    parts.push({ ...output(imports, to, 'devel'), optional: target.type === 'shared_module' });
  }
  return parts;
}

export function installedParts(plan: Plan, target: Target): InstalledPart[] {
  const { install, subproject } = target;
  if (!install) return [];
  if (isBuildTarget(target)) return ofBuildTarget(plan, target);
  return outputPaths(target).flatMap((path, index): InstalledPart[] => {
    const directory = install.directories[install.directories.length > 1 ? index : 0];
    if (typeof directory !== 'string') return [];
    const source = plan.layout.absolute(path);
    const destination = joinPath(directory, fileName(path));
    const tag = install.tags[install.tags.length > 1 ? index : 0];
    return [
      { kind: 'output', subproject, source, destination, mode: install.mode, tag, optional: !target.buildByDefault },
    ];
  });
}
