/** Which libraries of the build a target ends up linked with. */
import { isStaticArchive } from './suffixes.ts';
import {
  type BothLibraries,
  type BuildTarget,
  isBuildTarget,
  isSharedLibrary,
  type Linkable,
  outputPath,
  producer,
  type SharedLibrary,
  type StaticLibrary,
} from './targets.ts';

/** The half of `both_libraries()` that is used; any other value as it is. */
export function chooseLibrary<T extends { readonly type: string } | string>(
  value: T | BothLibraries,
  wanted?: 'static' | 'shared',
): Exclude<T, BothLibraries> | StaticLibrary | SharedLibrary {
  if (typeof value === 'string' || value.type !== 'both_libraries') return value as Exclude<T, BothLibraries>;
  const both = value as BothLibraries;
  return both[wanted ?? both.preferred];
}

/** A static library that is not installed: an installed one that links it must hold its objects. */
export function isPrivateArchive(library: Linkable): boolean {
  if (producer(library).install) return false;
  return isBuildTarget(library) ? library.type === 'static_library' : isStaticArchive(outputPath(library));
}

/** The libraries on the target's link line, in order. A static library brings along what it links. */
export function linkLine(target: BuildTarget): Linkable[] {
  const line = new Set<Linkable>();
  const expanded = { open: new Set<Linkable>(), bundled: new Set<Linkable>() };

  // Below an installed archive, private archives are already inside it.
  const expand = (archive: Linkable, insideInstalled: boolean): void => {
    if (archive.type !== 'static_library') return;
    const bundled = insideInstalled || archive.install !== undefined;
    const seen = bundled ? expanded.bundled : expanded.open;
    if (seen.has(archive)) return;
    seen.add(archive);
    for (const library of archive.linkWith) {
      if (line.has(library)) continue;
      if (!(bundled && isPrivateArchive(library))) line.add(library);
      expand(library, bundled);
    }
    for (const library of archive.linkWhole) expand(library, bundled);
  };

  for (const library of [...target.linkWith, ...target.linkWhole]) {
    line.add(library);
    expand(library, false);
  }
  return [...line];
}

/** Every library that the target reaches, through shared libraries too, depth first. */
export function reachableLibraries(target: BuildTarget): Linkable[] {
  const reached = new Set<Linkable>();
  const visit = (from: BuildTarget): void => {
    for (const library of [...from.linkWith, ...from.linkWhole]) {
      if (reached.has(library)) continue;
      reached.add(library);
      if (isBuildTarget(library)) visit(library);
    }
  };
  visit(target);
  return [...reached];
}

/** The libraries of this build that the loader must find for the target to start. */
export function runtimeLibraries(target: BuildTarget): Linkable[] {
  return reachableLibraries(target).filter((library) =>
    isBuildTarget(library) ? isSharedLibrary(library) : !isStaticArchive(outputPath(library)),
  );
}
