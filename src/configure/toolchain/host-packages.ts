/** Where pkg-config looks for the host machine's libraries. As upstream, PKG_CONFIG_PATH is the host's in any build. */
import { machine } from 'node:os';
import { fail } from '../../host/diagnostics.ts';
import { Elf } from '../../host/elf.ts';
import { isDirectory, regularFilesIn } from '../../host/files.ts';
import { findOnPath, splitSearchPath } from '../../host/path-search.ts';
import { basename, dirname, join, resolve } from '../../host/paths.ts';
import { withRanges } from '../../host/ranges.ts';
import type { PkgConfigTool } from '../../probe/types.ts';
import type { StageContext } from '../context.ts';
import { givenValue, listOf } from '../flags/settings.ts';
import { type Host, hasThisCpu, looksNative } from './host.ts';

/** The compiler's triple, with and without its vendor. */
function triplesOf({ compiler: { triple } }: Host): string[] {
  return [...new Set([triple, triple.replace(/-(unknown|pc)-/, '-')])];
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

/** The tool of the stage's own checks. In a cross build they also search `-Dpkg_config_path`, after the variable. */
export function hostPkgConfig({ settings, session: { env } }: StageContext, host: Host): PkgConfigTool {
  const { sysroot, utilities } = host.tools;
  const given = host.cross ? givenValue(settings, 'pkg_config_path') : undefined;
  return {
    command: utilities['pkg-config'],
    ...(given !== undefined && { path: [...splitSearchPath(env.PKG_CONFIG_PATH), ...listOf(String(given))] }),
    ...(sysroot && { sysroot }),
    ...(sysroot && env.PKG_CONFIG_LIBDIR === undefined && { libdir: sysrootFolders(sysroot, host) }),
  };
}

const cpuOfFile = (path: string): number | undefined => withRanges(path, (read) => new Elf(read).header.machine);

/** By the library folder that it lies in: one of this system's own, or one with libraries for this CPU. */
function looksLikeBuildMachines(folder: string, host: Host): boolean {
  const libraries = dirname(folder);
  if (/^\/usr(\/local)?\/lib(64)?$/.test(libraries)) return true;
  if (basename(libraries).startsWith(`${machine()}-${process.platform}`)) return true;
  if (hasThisCpu(host)) return false;
  const sample = [...regularFilesIn(libraries)].sort().find((name) => /^lib.*\.so(\.|$)/.test(name));
  const cpu = sample === undefined ? undefined : cpuOfFile(join(libraries, sample));
  return cpu !== undefined && cpu === cpuOfFile(process.execPath);
}

function warnOfBuildMachinesFolders({ settings, session, cwd }: StageContext, host: Host): void {
  if (looksNative(host) || givenValue(settings, 'pkg_config_path') !== undefined) return;
  const folders = splitSearchPath(session.env.PKG_CONFIG_PATH);
  const suspect = [...new Set(folders)].filter((folder) => looksLikeBuildMachines(resolve(cwd, folder), host));
  if (suspect.length === 0) return;
  session.reporter.warning({
    message: `PKG_CONFIG_PATH names ${suspect.join(', ')}, which looks like the build machine's`,
    notes: [{ message: `This cross build searches it for libraries of ${host.compiler.triple} all the same.` }],
    remedy: "If it is the build machine's, move it to PKG_CONFIG_PATH_FOR_BUILD.",
  });
}

export function requireHostPkgConfig(context: StageContext, host: Host): void {
  const { tree, session } = context;
  if (!host.cross) return;
  const [name = ''] = host.tools.utilities['pkg-config'];
  if (!findOnPath(name, session.env)) {
    const remedy = 'Install it, set PKG_CONFIG to one that knows the libraries of the host machine, or give --sysroot.';
    const message = `this cross build has no pkg-config: there is no program "${name}"`;
    if (tree.script) fail(message, { remedy, requirement: { kind: 'program', name } });
    session.reporter.warning({ message: `${message}, so no library is found through it`, remedy });
  }
  warnOfBuildMachinesFolders(context, host);
}
