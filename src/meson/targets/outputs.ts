/** The rules for what a call may name its outputs, and where it may put them. */
import { isAbsolutePath, joinPath, normalPath } from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';
import { exists } from '../../host/files.ts';
import type { Context } from '../interpreter/context.ts';

/** `name` may still hold placeholders. */
export function checkOutputName(name: string): void {
  if (name.trim() === '') fail('an output has a blank name');
  if (/[/\\]/.test(name))
    fail(`the output "${name}" holds a path separator`, { remedy: 'Give only the name of the file.' });
  if (name.includes('@INPUT'))
    fail(`the output "${name}" cannot hold @INPUT@`, { remedy: 'Use @PLAINNAME@ or @BASENAME@.' });
}

/** Relative to the build directory. */
export function outputDirectory(context: Context, buildSubdir: string): string {
  if (buildSubdir === '' || buildSubdir === '.') return context.subdir;
  if (isAbsolutePath(buildSubdir) || buildSubdir.includes('..')) {
    fail(`build_subdir cannot be absolute or hold "..": ${buildSubdir}`);
  }
  if (exists(joinPath(context.sourceDir, buildSubdir))) fail(`build_subdir "${buildSubdir}" exists in the source tree`);
  return normalPath(joinPath(context.subdir, buildSubdir));
}

/** For a call that installs, and has no default directory. */
export const lacksInstallDir = (): never => fail('install: true needs an install_dir');
