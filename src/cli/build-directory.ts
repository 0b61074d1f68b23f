/** How the commands that work in a build directory find it. */
import { applyConfigFile } from '../config-file/apply.ts';
import { readInvocation } from '../configure/build-directory/invocation.ts';
import { fail, failUsage } from '../host/diagnostics.ts';
import { isFile, realPath } from '../host/files.ts';
import { dirname, expandHome, join, resolve } from '../host/paths.ts';
import type { FlagValues } from './arguments.ts';

export const BUILD_DIR_FLAGS = {
  'build-dir': { short: 'C', value: 'DIR', help: 'The build directory [the nearest one, or build/]', extra: true },
  preset: { value: 'NAME', help: 'Take the build directory from this preset of the config file', extra: true },
} as const;

const isBuildDir = (directory: string): boolean => isFile(join(directory, 'meson-private/tsconfigure-result.json'));

/** The current directory, one above it, or `build/`. */
export function nearbyBuildDir(cwd: string = process.cwd()): string | undefined {
  for (let directory = resolve(cwd); ; directory = dirname(directory)) {
    if (isBuildDir(directory)) return directory;
    if (dirname(directory) === directory) return [join(cwd, 'build')].find(isBuildDir);
  }
}

/** When nothing is found it returns the current directory, and reading that says what is wrong. */
export async function findBuildDir(flags: Partial<FlagValues<typeof BUILD_DIR_FLAGS>>): Promise<string> {
  const { 'build-dir': named, preset } = flags;
  if (named !== undefined) return resolve(expandHome(named));
  const cwd = resolve('.');
  const nearby = nearbyBuildDir(cwd);
  if (preset === undefined && nearby !== undefined && nearby !== join(cwd, 'build')) return nearby;
  const { args } = await applyConfigFile(preset === undefined ? [] : [`--preset=${preset}`], { cwd });
  const configured = args.findLast((word) => word.startsWith('--build-dir='))?.slice('--build-dir='.length);
  if (preset !== undefined && configured === undefined) {
    failUsage(`the preset "${preset}" has no buildDir`, { remedy: 'Give it one, or use --build-dir.' });
  }
  return resolve(configured ?? nearby ?? cwd);
}

/** For the commands that build, run or install. In a copy, the stored paths would lead them to the original's files. */
export async function findUsableBuildDir(flags: Partial<FlagValues<typeof BUILD_DIR_FLAGS>>): Promise<string> {
  const buildDir = await findBuildDir(flags);
  if (!isBuildDir(buildDir)) return buildDir;
  const remedy = 'Run "tsconfigure regenerate" there.';
  const { buildDir: original = buildDir } = readInvocation(buildDir);
  if (realPath(original) !== realPath(buildDir)) fail(`${buildDir} was moved or copied from ${original}`, { remedy });
  if (!isFile(join(buildDir, 'build.ninja'))) fail(`${buildDir} has lost its build.ninja`, { remedy });
  return buildDir;
}
