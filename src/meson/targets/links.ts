/** What a target may link with, and what an archive has to hold itself. */
import { chooseLibrary, isPrivateArchive } from '../../graph/linking.ts';
import { allObjects } from '../../graph/objects.ts';
import { fileKind, isStaticArchive } from '../../graph/suffixes.ts';
import {
  type BothLibraries,
  type BuildTarget,
  type ExtractedObjects,
  isBuildTarget,
  isSharedLibrary,
  type Linkable,
  outputNames,
  outputPath,
  producer,
} from '../../graph/targets.ts';
import { isApple, type Machine } from '../../graph/toolchains.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { isCross, machineInfo } from '../machines/machines.ts';
import { optionsOf } from '../options/of-run.ts';

interface Linker {
  readonly type: BuildTarget['type'];
  readonly name: string;
  readonly machine: Machine;
  readonly installed: boolean;
}

function isLinkable(library: Linkable): boolean {
  if (isBuildTarget(library)) return library.type !== 'executable' || library.exportDynamic;
  return outputNames(library).length === 1 && fileKind(outputPath(library)) === 'library';
}

function checkLink(context: Context, target: Linker, library: Linkable): void {
  const { name } = producer(library);
  if (!isLinkable(library)) {
    const remedy = isBuildTarget(library)
      ? 'Give that executable export_dynamic: true.'
      : 'A custom target is linkable when its one output is a library. Choose an output with [index].';
    fail(`the link target "${name}" is not linkable`, { remedy });
  }
  if (!isBuildTarget(library)) return;
  if (library.machine !== target.machine && isCross(context.run)) {
    fail(
      `the ${target.machine} machine target "${target.name}" cannot link the ${library.machine} machine's "${name}"`,
    );
  }
  if (isSharedLibrary(target) && library.type === 'static_library' && library.positionIndependent !== 'pic') {
    fail(`cannot link the non-PIC static library "${name}" into the shared library "${target.name}"`, {
      remedy: 'Give the static library pic: true.',
    });
  }
  if (library.type !== 'shared_module') return;
  const machine = machineInfo(context.run, target.machine);
  const complaint = `the target "${target.name}" links against the shared module "${name}"`;
  const remedy = `Make "${name}" a shared_library(), with override_options: ['b_lundef=false'] if need be.`;
  if (isApple(machine)) fail(`${complaint}, which Apple's linker does not permit`, { remedy });
  if (machine.system !== 'android') context.warn(complaint, { remedy });
}

/** The uninstalled archives below one, which whoever links the installed result would never find. */
function privateArchivesBelow(library: Linkable, found = new Set<Linkable>()): Set<Linkable> {
  if (!isBuildTarget(library)) return found;
  for (const inner of library.linkWith) {
    if (isPrivateArchive(inner) && !found.has(inner)) privateArchivesBelow(inner, found.add(inner));
  }
  for (const inner of library.linkWhole) if (isPrivateArchive(inner)) privateArchivesBelow(inner, found);
  return found;
}

function bundledObjects(target: Linker, whole: readonly Linkable[]): ExtractedObjects[] {
  const bundled = whole.flatMap((library) => [library, ...(target.installed ? privateArchivesBelow(library) : [])]);
  return [...new Set(bundled)].map((library) => {
    if (isBuildTarget(library)) return allObjects(library, true);
    return fail(`the static library "${target.name}" cannot take in the objects of "${producer(library).name}"`, {
      notes: [{ message: 'link_whole needs them, and so does an installed library that links an uninstalled one' }],
      remedy: 'The objects of a custom target are unknown. Install that target, and use link_with.',
    });
  });
}

export function resolveLinks(
  context: Context,
  target: Linker,
  given: Readonly<Record<'linkWith' | 'linkWhole', readonly (Linkable | BothLibraries)[]>>,
): { linkWith: Linkable[]; linkWhole: Linkable[]; objects: ExtractedObjects[] } {
  const isArchive = target.type === 'static_library';
  const half = (): 'static' | 'shared' | undefined => {
    const chosen = optionsOf(context.run).string('default_both_libraries', context.project);
    if (chosen === 'static' || chosen === 'shared') return chosen;
    return isArchive ? 'static' : isSharedLibrary(target) ? 'shared' : undefined;
  };
  const linked = [
    ...new Set(given.linkWith.map((it) => (it.type === 'both_libraries' ? chooseLibrary(it, half()) : it))),
  ];
  const absorbed = (library: Linkable): boolean => isArchive && target.installed && isPrivateArchive(library);
  const linkWhole = [
    ...new Set([...linked.filter(absorbed), ...given.linkWhole.map((it) => chooseLibrary(it, 'static'))]),
  ];
  for (const library of [...linked, ...linkWhole]) checkLink(context, target, library);
  for (const library of linkWhole) {
    if (isBuildTarget(library) ? library.type === 'static_library' : isStaticArchive(outputPath(library))) continue;
    fail(`link_whole takes static libraries only, and "${producer(library).name}" is not a static library`);
  }
  return {
    linkWith: linked.filter((library) => !absorbed(library)),
    linkWhole,
    objects: isArchive ? bundledObjects(target, linkWhole) : [],
  };
}
