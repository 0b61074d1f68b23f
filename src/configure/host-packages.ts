/** Where pkg-config looks for the host machine's libraries. In a cross build, that is never among the build machine's. */
import { fail } from '../host/diagnostics.ts';
import { isDirectory } from '../host/files.ts';
import { findOnPath, splitSearchPath } from '../host/path-search.ts';
import { basename, isInside, join, resolve } from '../host/paths.ts';
import type { PkgConfigTool } from '../probe/types.ts';
import type { StageContext } from './context.ts';
import type { Host } from './host.ts';
import { givenValue, listOf } from './settings.ts';

/** The compiler's triple, with and without its vendor. */
function triplesOf({ compiler: { triple } }: Host): string[] {
  return [...new Set([triple, triple.replace(/-(unknown|pc)-/, '-')])];
}

/** A folder of PKG_CONFIG_PATH is the host machine's if it lies in the sysroot, or is named after the host. */
export function splitPackagePath({ session, cwd }: StageContext, host: Host): { host: string[]; build: string[] } {
  const { sysroot } = host.tools;
  const folders = splitSearchPath(session.env.PKG_CONFIG_PATH).map((folder) => resolve(cwd, folder));
  const isHosts = (folder: string): boolean =>
    (sysroot !== undefined && isInside(sysroot, folder)) || triplesOf(host).some((triple) => folder.includes(triple));
  return { host: folders.filter(isHosts), build: folders.filter((folder) => !isHosts(folder)) };
}

function sysrootFolders(sysroot: string, host: Host): string[] {
  const libraries = [...triplesOf(host).map((triple) => `lib/${triple}`), 'lib64', 'lib', 'libdata', 'share'];
  const folders = ['usr/local', 'usr', ''].flatMap((top) =>
    libraries.map((name) => join(sysroot, top, name, 'pkgconfig')),
  );
  const present = folders.filter(isDirectory);
  // An empty list would leave pkg-config its own default.
  return present.length > 0 ? present : [join(sysroot, 'usr/lib/pkgconfig')];
}

export function hostPkgConfig(context: StageContext, host: Host): PkgConfigTool {
  const { sysroot, utilities } = host.tools;
  const given = givenValue(context.settings, 'pkg_config_path');
  return {
    command: utilities['pkg-config'],
    ...(host.cross && {
      cross: true,
      path: given === undefined ? splitPackagePath(context, host).host : listOf(String(given)),
    }),
    ...(sysroot && { sysroot }),
    ...(sysroot && !context.session.env.PKG_CONFIG_LIBDIR && { libdir: sysrootFolders(sysroot, host) }),
  };
}

export function requireHostPkgConfig(context: StageContext, host: Host): void {
  const { tree, settings, session } = context;
  if (!host.cross) return;
  const [name = ''] = host.tools.utilities['pkg-config'];
  if (!findOnPath(name, session.env)) {
    const remedy = 'Install it, set PKG_CONFIG to one that knows the libraries of the host machine, or give --sysroot.';
    const message = `this cross build has no pkg-config: there is no program "${name}"`;
    if (tree.script) fail(message, { remedy, requirement: { kind: 'program', name: basename(name) } });
    session.reporter.warning({ message: `${message}, so no library is found through it`, remedy });
  }
  const { build } = splitPackagePath(context, host);
  if (build.length === 0 || givenValue(settings, 'pkg_config_path') !== undefined) return;
  session.reporter.warning({
    message: `PKG_CONFIG_PATH names ${build.join(', ')}, which this cross build takes to be the build machine's`,
    remedy: `For libraries of the host machine, say -Dpkg_config_path=${build.join(',')} or set PKG_CONFIG_LIBDIR.`,
  });
}
