/** How the commands that work in a build directory find it. */
import { applyConfigFile } from '../config-file/apply.ts';
import { failUsage } from '../host/diagnostics.ts';
import { isFile } from '../host/files.ts';
import { dirname, join, resolve } from '../host/paths.ts';
import type { FlagValues } from './arguments.ts';

export const BUILD_DIR_FLAGS = {
  'build-dir': { short: 'C', value: 'DIR', help: 'The build directory [the nearest one, or build/]' },
  preset: { value: 'NAME', help: 'Take the build directory from this preset of the config file' },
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
  if (named !== undefined) return resolve(named);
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
