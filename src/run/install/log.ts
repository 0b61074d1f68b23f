import { fail, systemErrorCode } from '../../host/diagnostics.ts';
import {
  appendFile,
  exists,
  isWritable,
  lstat,
  readBytes,
  remove,
  stat,
  writeFileAtomically,
} from '../../host/files.ts';
import { dirname, isAbsolute, join } from '../../host/paths.ts';
import { removeEntry, setOwner } from '../../host/placement.ts';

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

/** What root leaves in a user's build directory must not stop that user. */
function giveToOwnerOf(buildDir: string, path: string): void {
  const owner = process.geteuid?.() === 0 ? stat(buildDir) : undefined;
  try {
    if (owner) setOwner(path, owner.uid, owner.gid);
  } catch (error) {
    // Some file systems have no owners, or do not let root choose one.
    if (!systemErrorCode(error)) throw error;
  }
}

/** Returns the function that notes one path. Each is on disk at once, so an install that fails can be undone too. */
export function startInstallLog(buildDir: string): (path: string) => void {
  const file = join(buildDir, LOG);
  // A second install makes no directories, but those of the first are still ours to remove.
  const isRemovable = (path: string): boolean => lstat(path)?.isDirectory() === true && isWritable(dirname(path));
  const directories = (loggedPaths(buildDir) ?? []).filter(isRemovable);
  const isFolderNew = !exists(dirname(file));
  writeFileAtomically(file, HEADER + directories.map(asLine).join(''));
  if (isFolderNew) giveToOwnerOf(buildDir, dirname(file));
  giveToOwnerOf(buildDir, file);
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
