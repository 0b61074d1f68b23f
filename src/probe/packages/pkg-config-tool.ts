/** What a pkg-config program is, and what besides the `.pc` files decides its answers. */
import type { Environment } from '../../host/environment.ts';
import { exists, isDirectory, readStart, realPath } from '../../host/files.ts';
import { splitSearchPath } from '../../host/path-search.ts';
import { basename, dirname, isAbsolute, onWindows } from '../../host/paths.ts';
import { ignoringSystemErrors } from '../cache/folder.ts';
import { isScript, LOADER_VARIABLES } from '../cache/program-inputs.ts';
import type { RunResult } from '../types.ts';
import { pickVariables } from '../workshop.ts';

/** The tools leave out flags for directories that the first of these name. */
const FOREIGN_VARIABLES = [
  ...['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'CPP_INCLUDE_PATH', 'OBJC_INCLUDE_PATH', 'INCLUDE'],
  ...['LIBRARY_PATH', 'BELIBRARIES', 'DESTDIR', 'POSIXLY_CORRECT'],
];

/** pkgconf 2 looks for personalities below these. */
const PERSONALITY_VARIABLES = ['HOME', 'XDG_DATA_HOME', 'XDG_DATA_DIRS'];

/** With these, a run reads or writes files outside the search path. */
const FILE_VARIABLES = ['PKG_CONFIG_PRELOADED_FILES', 'PKG_CONFIG_LOG'];

/** Both tools hold these texts. A program that only starts one of them has no use for all three. */
const MARKS = ['atleast-pkgconfig-version', 'PKG_CONFIG_DISABLE_UNINSTALLED', 'PKG_CONFIG_DEBUG_SPEW'];
const LARGEST_TOOL_BYTES = 4 << 20;

/** The folders that are built into a tool, or that its personality gives it. */
export interface Layout {
  readonly searchDirs: readonly string[];
  /** Undefined if the tool does not tell. */
  readonly systemLibraryDirs: readonly string[] | undefined;
}

/** Started as `TRIPLET-pkg-config`, pkgconf takes on the personality of that name. */
const tripletOf = (path: string): string | undefined => /^(.*?)-pkg/.exec(basename(path))?.[1];

/** The variables that the tool reads. Most switches are on when they are set, even to nothing. */
export function variablesOfTool(path: string, env: Environment): Environment {
  const own = Object.keys(env).filter((name) => name.startsWith('PKG_CONFIG_'));
  return pickVariables(env, [
    ...own.filter((name) => name !== 'PKG_CONFIG_PATH' || env[name] !== '').sort(),
    ...FOREIGN_VARIABLES,
    ...LOADER_VARIABLES,
    ...(tripletOf(path) === undefined ? [] : PERSONALITY_VARIABLES),
  ]);
}

/** Whether the way it is started sends it to files that nothing watches. pkgconf tries its triplet as a file name. */
export function isRedirected(path: string, args: readonly string[], env: Environment): boolean {
  return (
    args.some((word) => word !== '--static') ||
    FILE_VARIABLES.some((name) => env[name] !== undefined) ||
    exists(tripletOf(path) ?? '')
  );
}

/** Undefined for a wrapper, be it a script or compiled: it can set a search path that nothing reveals. */
export function identifyTool(path: string): { readonly hasPersonalities: boolean } | undefined {
  // On Windows both tools also search beside their own program, and in the registry.
  const bytes = onWindows ? undefined : ignoringSystemErrors(() => readStart(path, LARGEST_TOOL_BYTES));
  if (!bytes || isScript(path) || !MARKS.every((mark) => bytes.includes(mark))) return undefined;
  return { hasPersonalities: bytes.includes('dump-personality') };
}

/** Spaces both separate the folders and stand within them, so a folder with one has to prove itself. */
function dumpedFolders(dump: string, field: string): string[] | undefined {
  const list = new RegExp(`^${field}: (.*)$`, 'm').exec(dump)?.[1]?.replace(/ $/, '');
  const folders = list?.split(/ (?=\/)/).filter(Boolean);
  return folders?.every((folder) => !folder.includes(' ') || isDirectory(folder)) ? folders : undefined;
}

function personalityFiles(path: string, builtIn: readonly string[], env: Environment): string[] {
  const triplet = tripletOf(path);
  if (triplet === undefined) return [];
  const prefix = dirname(dirname(realPath(path)));
  const shared = [
    env.XDG_DATA_HOME || `${env.HOME ?? ''}/.local/share`,
    ...splitSearchPath(env.XDG_DATA_DIRS),
    ...['/usr/local/share', '/usr/share', '/etc', `${prefix}/share`, `${prefix}/etc`],
  ];
  const folders = [...builtIn, ...shared.map((folder) => `${folder}/pkgconfig`)];
  return folders.map((folder) => `${folder}/personality.d/${triplet}.personality`);
}

/**
 * From `--variable=pc_path` and `--dump-personality`, with the files that could change it. Undefined where any of that
 * is in doubt.
 */
export function readLayout(
  path: string,
  env: Environment,
  pcPath: RunResult,
  dump: RunResult | undefined,
): { readonly layout: Layout; readonly files: readonly string[] } | undefined {
  if (pcPath.status !== 0 || (dump && dump.status !== 0)) return undefined;
  const builtIn = splitSearchPath(pcPath.stdout.replace(/\n$/, ''));
  const files = dump ? personalityFiles(path, builtIn, env) : [];
  const isDefault = !dump || dump.stdout.startsWith('Triplet: default\n');
  if (!isDefault && !files.some(exists)) return undefined;
  const dumped = dump ? dumpedFolders(dump.stdout, 'DefaultSearchPaths') : [];
  // The dump of the default personality leaves out the folders that do not exist yet.
  const searchDirs = dumped && [...new Set([...(isDefault ? builtIn : []), ...dumped])];
  if (!searchDirs || ![...searchDirs, ...files].every((name) => isAbsolute(name))) return undefined;
  return { layout: { searchDirs, systemLibraryDirs: dump && dumpedFolders(dump.stdout, 'SystemLibraryPaths') }, files };
}
