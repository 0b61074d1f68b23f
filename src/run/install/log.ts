import { fail, systemErrorCode } from '../../host/diagnostics.ts';
import { appendFile, lstat, readBytes, remove, writeFileAtomically } from '../../host/files.ts';
import { isAbsolute, join } from '../../host/paths.ts';
import { removeEntry } from '../../host/placement.ts';

/** Meson's name and format: one path a line. A path with a line break in it is a JSON string. */
const LOG = 'meson-logs/install-log.txt';
const HEADER = '# What was installed, apart from the work of install scripts.\n';

function loggedPaths(buildDir: string): string[] | undefined {
  const lines = readBytes(join(buildDir, LOG))?.toString().split('\n');
  return lines?.map((line) => (/^".*"$/.test(line) ? String(JSON.parse(line)) : line)).filter(isAbsolute);
}

function asLine(path: string): string {
  return `${path.includes('\n') ? JSON.stringify(path) : path}\n`;
}

/** Returns the function that notes one path. Each is on disk at once, so an install that fails can be undone too. */
export function startInstallLog(buildDir: string): (path: string) => void {
  const file = join(buildDir, LOG);
  // A second install makes no directories, but those of the first are still ours to remove.
  const directories = (loggedPaths(buildDir) ?? []).filter((path) => lstat(path)?.isDirectory());
  writeFileAtomically(file, HEADER + directories.map(asLine).join(''));
  return (path) => appendFile(file, asLine(path));
}

/** Removes what the last install placed. A directory that now holds other files stays. Returns how many paths went. */
export function uninstall(buildDir: string, dryRun: boolean, say: (line: string) => void): number {
  const paths = loggedPaths(buildDir) ?? fail(`nothing has been installed from ${buildDir}: it has no ${LOG}`);
  let removed = 0;
  for (const path of [...new Set(paths)].sort((a, b) => b.length - a.length)) {
    if (!lstat(path)) continue;
    try {
      if (!dryRun) removeEntry(path);
      say(`${dryRun ? 'Would remove' : 'Removed'} ${path}`);
      removed++;
    } catch (error) {
      if (!['ENOTEMPTY', 'EEXIST'].includes(systemErrorCode(error) ?? '')) throw error;
    }
  }
  if (!dryRun) remove(join(buildDir, LOG));
  return removed;
}
